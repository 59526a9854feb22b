"""A shell starts a background job with Ctrl-C ignored. The tests need it as a terminal has it."""

import signal

signal.signal(signal.SIGINT, signal.default_int_handler)
