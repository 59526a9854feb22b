//! Whole controllers, in the styles of firmware, at every input.

use crate::running::Function;

const FAN: &str = r#"/** @file fan.c (c) 2024 */
#include "stdint.h"
#include <stddef.h>
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define CLAMP(v, lo, hi) do { if ((v) < (lo)) { (v) = (lo); } else if ((v) > (hi)) { (v) = (hi); } } while (0U)
typedef enum { FAN_OK = 0x00U, FAN_ERROR = 0x01U, } Fan_Status;
typedef struct Fan_s { int16_t temp; } Fan_In;
typedef struct { uint8_t duty; } Fan_Out;
typedef struct { int16_t t; uint8_t d; } point_t;
void Fan_Log(const char *text, int value);
static const point_t curve[] = { {200, 0U}, {400, 30U}, {700, 55U}, {900, 100U} };
static inline int32_t lerp(const point_t *a, const point_t *b, int32_t t)
{ return (int32_t)a->d + ((t - a->t) * ((int32_t)b->d - (int32_t)a->d)) / (b->t - a->t); }
Fan_Status Fan_Update(const Fan_In * const in, Fan_Out * const out)
{
  if ((in == NULL) || (NULL == out)) { return FAN_ERROR; }
  int32_t t = in->temp;
  CLAMP(t, curve[0].t, curve[ARRAY_SIZE(curve) - 1U].t);
  size_t i = 1U;
  while ((i < ARRAY_SIZE(curve) - 1U) && (t > curve[i].t)) { ++i; }
  *out = (Fan_Out){ .duty = (uint8_t)lerp(&curve[i - 1U], &curve[i], t) };
  return FAN_OK;
}"#;

const ARBITER: &str = "#include <limits.h>
typedef unsigned char u8;
#define BIT(n) (1UL << (n))
#define MASK(bits) (~0UL >> (sizeof(long) * CHAR_BIT - (bits)))
#define MUST(c) ((void)sizeof(char[(c) ? 1 : -1]))
#define each(i, n) for ((i) = 0; (i) < (n); (i)++)
#define LINES(X) X(A) X(B) X(C) X(D) X(E) X(F) X(G) X(H)
#define AS_ENUM(n) LINE_##n,
enum { LINES(AS_ENUM) NR_LINES };
static u8 __attribute__((__unused__)) rotate(u8 w, unsigned s) { return (w >> (s & 7)) | (w << (-s & 7)); }
int arbitrate(u8 asks, register unsigned last)
{
	unsigned turned = rotate(asks, last + 1) & MASK(NR_LINES);
	int i;
	MUST(NR_LINES == 8);
	each(i, NR_LINES)
		if (turned & BIT(i))
			return (i + last + 1) % NR_LINES;
	return -1;
}";

#[test]
fn a_curve_is_interpolated_from_a_table_of_structs() {
    let function = Function::read("input temp in -400..1250\noutput duty", FAN).unwrap();
    for temp in -400..=1250 {
        let duty = match temp.clamp(200, 900) {
            t @ ..=400 => (t - 200) * 30 / 200,
            t @ ..=700 => 30 + (t - 400) * 25 / 300,
            t => 55 + (t - 700) * 45 / 200,
        };
        assert_eq!(function.at(&[temp]).shown(), duty.to_string(), "{temp}");
    }
}

#[test]
fn an_arbiter_rotates_a_word_by_a_variable_amount() {
    let function = Function::read("input asks in 0..255\ninput last in 0..7\noutput grant", ARBITER).unwrap();
    for (asks, last) in (0..256).flat_map(|asks| (0..8).map(move |last| (asks, last))) {
        let grant = (1..=8).map(|ahead| (last + ahead) % 8).find(|line| asks >> line & 1 == 1).unwrap_or(-1);
        assert_eq!(function.at(&[asks, last]).shown(), grant.to_string(), "{asks} {last}");
    }
}
