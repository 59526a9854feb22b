# Builds out/firmware, but only from a certificate that proves heater.pa at every input.
PFNS_CERTIFY ?= pfns-certify
PFNS_CHECK ?= pfns-check
CFLAGS ?= -std=c99 -O2 -pedantic -Wall -Wextra -Werror

.DELETE_ON_ERROR:

out/firmware: main.c out/heater.c
	$(CC) $(CFLAGS) -Iout main.c out/heater.c -o $@

# What the old spec gave is removed first, and the code is written last. So a failure leaves nothing to run or to link.
out/heater.c: heater.pa Makefile
	mkdir -p out
	rm -f out/heater.bin $@ out/firmware
	$(PFNS_CERTIFY) heater.pa -o out/heater.bin --deny-warnings --timeout 600
	$(PFNS_CHECK) out/heater.bin --spec heater.pa --require-total --deny-warnings
	$(PFNS_CHECK) emit c out/heater.bin --prefix heater -o $@

.PHONY: clean
clean:
	rm -rf out
