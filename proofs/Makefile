# make         builds the proofs and build/pfns-check-coq
# make check   also prints what the theorems assume, and compares the two checkers

# How many mutants `make compare` judges, from which seed on, and of which certificates.
MUTANTS ?= 2000
SEED ?= 0
GOLDEN := $(sort $(wildcard ../tests/golden/*.bin))
CERTIFICATES ?= $(GOLDEN) $(sort $(wildcard ../tests/golden/chains/*.bin))

BUILT := build/dune/default
COQC := coqc -q -R $(BUILT)/theories Pfns

.PHONY: all check packages assumptions examples statements sha256 ties compare clean
.NOTPARALLEL:

all: packages
	mkdir -p build
	dune build --root . --build-dir "$(CURDIR)/build/dune" --profile release
	install -m 755 $(BUILT)/checker/main.exe build/pfns-check-coq

check: assumptions examples statements sha256 ties compare

packages:
	@{ command -v coqc && command -v dune && ocamlfind query zarith; } >/dev/null 2>&1 || { \
	  echo "error: Coq, dune or Zarith is missing. On Debian, run:" >&2; \
	  echo "  sudo apt-get install coq ocaml-dune libzarith-ocaml-dev" >&2; exit 2; }

assumptions: all
	printf '%s\n' 'From Pfns Require Import Certificate Kernel Answer Join.' \
	  'Check verify_sound : forall c, verify c = Verified -> meaning (claim_of c).' \
	  'Print Assumptions verify_sound.' 'Print Assumptions answer_sound.' 'Print Assumptions verify_chain_sound.' \
	  > build/Assumptions.v
	$(COQC) build/Assumptions.v > build/assumptions.txt
	@cat build/assumptions.txt
	@test "$$(grep -cx 'Closed under the global context' build/assumptions.txt)" = 3

examples: all
	@test -n "$(GOLDEN)" || { echo "error: ../tests/golden holds no certificate" >&2; exit 2; }
	$(BUILT)/checker/gallina.exe $(GOLDEN) > build/Golden.v
	$(COQC) build/Golden.v

statements: all
	for name in optimal partial chains/noise chains/eliminate chains/won; do build/pfns-check-coq ../tests/golden/$$name.bin --statement; done \
	  | diff checker/statements.expected -

# Every length up to three blocks, which meets each case of the padding.
sha256: all
	@for length in $$(seq 0 192); do head -c $$length ../tests/golden/partial.bin > build/message; \
	  test "$$($(BUILT)/checker/hash.exe < build/message)  -" = "$$(sha256sum < build/message)" || exit 1; done

ties: all
	./ties.sh

compare: all
	./compare.sh $(MUTANTS) $(SEED) $(CERTIFICATES)

clean:
	rm -rf build
