# No firmware is built unless the certificate proves this very spec, at every input.
CFLAGS = -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror

firmware: main.c charger.c
	$(CC) $(CFLAGS) main.c charger.c -o firmware

charger.c: cert.bin charger.pa
	pfns-check cert.bin --spec charger.pa --require-total
	pfns-check emit c cert.bin --prefix charger -o charger.c
