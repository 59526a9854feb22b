//! Programs that are read, with their values and their undefined behaviour.

use crate::running::Function;

const SPEC: &str = "input x in -2147483648..2147483647\noutput y";

/// Checks `long f(int x) { body }`, after `before`, at `x`.
fn check(before: &str, body: &str, x: i128, expected: &str) {
    let code = format!("{before}long f(int x) {{ {body} }}");
    let function = Function::read(SPEC, &code).unwrap_or_else(|error| panic!("{code}\n{error}"));
    assert_eq!(function.at(&[x]).shown(), expected, "{code}");
}

#[test]
fn statements_and_expressions_have_the_values_of_c() {
    for (body, x, expected) in [
        ("return x / 2 * 10 + x % 2;", -7, "-31"),
        ("return x < 1u;", -1, "0"),
        ("return x + 1u < 5L;", -3, "0"),
        ("return (signed char)x >> 1;", 255, "-1"),
        ("return 0x80000000 > x && 2147483648 > x;", -1, "0"),
        ("enum e { A, B } v = x; return v < 0;", -1, "0"),
        ("enum e { A = -1, B } v = x; return v < B;", -1, "1"),
        ("long c = x * 4294967296; c &= 0x8000000000000000; return c;", -1, "-9223372036854775808"),
        ("_Bool b = x; b--; return b;", 0, "1"),
        ("struct { char a; long b; short c[3]; } s; return sizeof s + sizeof x++ + x;", 1, "29"),
        ("int m[][2] = { 1, 2, { 3 }, [3][1] = 9 }; return sizeof m + m[x][1];", 3, "41"),
        ("struct p { int a, b; } s, t; s.a = x; t = s; return t.a;", 4, "4"),
        ("int a = 1, b = 2, *p = x ? &a : &b; *p = 7; return 10 * a + b;", 0, "17"),
        ("int a[3] = { 4, 5, 6 }, *p = &a[3]; return p[-x];", 1, "6"),
        ("int *p = 0; if (x) p = &x; return p != 0 ? *p : -1;", 0, "-1"),
        ("switch (x) { case 1: x++; default: x += 10; break; case 3: x = 0; } return x;", 1, "12"),
        ("typedef int t; { long t = x; return t * 2; }", 4, "8"),
        ("int n = 0; for (unsigned m = x; m; m &= m - 1) n++; return n;", -1, "32"),
        ("int n = 0; for (x &= 0xFFFF; x >= 365; x -= 365) n++; return n;", 65535, "179"),
        ("return '\\n' + '\\x41' + '\\0' + 010 + 0b11;", 0, "86"),
    ] {
        check("", body, x, expected);
    }
}

#[test]
fn undefined_behaviour_has_its_line_and_cause() {
    let min = i32::MIN.into();
    for (body, x, expected) in [
        ("\nreturn -x;", min, "2: signed overflow"),
        ("x + 1; return 0;", i32::MAX.into(), "1: signed overflow"),
        ("return x % -1;", min, "1: signed overflow"),
        ("if (x) return 1;", 0, "1: the function ends without returning a value"),
        ("unsigned short s = x; return s * 65535;", 65535, "1: signed overflow"),
        ("return 8 / (x & 3);", 4, "1: division by zero"),
        ("return 1 << x;", 31, "1: bad shift: the value is negative, or overflows"),
        ("return x << 0;", -1, "1: bad shift: the value is negative, or overflows"),
        ("return 1u >> x;", 32, "1: bad shift: the amount is negative, or not below the width"),
        ("int m[2][2] = { 0 }; return m[0][x];", 2, "1: index out of bounds"),
        ("int a[2] = { 0 }, *p = &a[x]; return *p;", 2, "1: index out of bounds"),
        ("int *p = x ? &x : 0; return *p;", 0, "1: use of a null pointer"),
        ("int v; if (x) v = 1; return v;", 0, "1: read of an unset value"),
        ("for (int i = 0; ; i++) { int v; if (i) return v; v = 1; }", 0, "1: read of an unset value"),
        ("for (;; x++) switch (x) { case 0:; int v = 1; break; default: return v; }", 0, "1: read of an unset value"),
        ("int x2 = 1; { int x2 = x2; } return 0;", 0, "1: read of an unset value"),
        (
            "while (x != 1) ; return 0;",
            0,
            "Presumption 1: this loop goes on for more turns than are unrolled; --max-unroll raises that",
        ),
    ] {
        check("", body, x, expected);
    }
    check("#include <stdlib.h>\n", "return abs(x);", min, "2: signed overflow");
    check("#include <assert.h>\n", "assert(x > 0); return x;", 0, "2: failed assertion");
    check("#include <assert.h>\n", "assert(x > 0 && \"why\"); return x;", 1, "1");
    check("#include <assert.h>\n", "assert(!\"why\"); return x;", 1, "2: failed assertion");
    check("#define NDEBUG\n#include <assert.h>\n", "assert(x++ > 0); return x;", 0, "0");
}

#[test]
fn functions_are_called_in_place() {
    for (before, body, expected) in [
        ("static int g(int a) { if (a) return 1; }", "g(0); return g(x);", "1"),
        ("static int g(int a) { return ++a; }", "return g(g(x)) + g(x);", "9"),
        ("static int g(int *a) { return ++*a * 2; }", "x = g(&x); return x;", "8"),
        ("static void g(int *a, int *b) { *a = 1; *b += 1; }", "g(&x, &x); return x;", "2"),
        (
            "typedef struct p p; struct p { int a, b; }; static p g(int a) { return (p){ .b = a }; }",
            "return g(x).b;",
            "3",
        ),
        ("static const int *g(int i) { static const int t[4] = { [3] = 8 }; return &t[i]; }", "return *g(x);", "8"),
        ("static const int *const t = (const int[]){ 1, 2, 3, 4 };", "return t[x];", "4"),
        ("struct p { int a; }; static const struct p t[] = { (struct p){ 6 } };", "return t->a;", "6"),
        ("static int abs(int a) { return 7; }", "int a[5]; static const int n = sizeof a; return abs(x) + n;", "27"),
        ("extern const int t[]; const int t[] = { 1, 2, 3, 4 };", "return t[x];", "4"),
    ] {
        check(before, body, 3, expected);
    }
}

#[test]
fn the_preprocessor_follows_the_standard() {
    for (before, body, expected) in [
        ("#define TWICE(a) a + a\n", "return TWICE(x) * 2;", "9"),
        ("#define x x + 1\n#undef x\n#define F (a)\n", "int a = 5; return F;", "5"),
        ("static const int k = 2;\n#define k (k + 1)\n#define ID(a) a\n", "return ID(ID(k));", "3"),
        ("#define f2(a) a*g\n#define g(a) f2(a)\n", "int g = 5; return f2(2)(9);", "90"),
        ("#define N 1\n#define N2 7\n#define CAT(a, b) a ## b\n", "return CAT(N, 2) + CAT(, N) + CAT(N,);", "9"),
        ("#define LAST(a, ...) (__VA_ARGS__)\n", "return LAST(1, 2, x);", "3"),
        ("#define A \\\r\n 1\\\r\n2\r\n// note \\\r\n#undef A\r\n", "return A;", "12"),
        ("#define LOG(text, ...) (void)0\n", "LOG(\"what??\"); LOG(\"%d\", x); return x;", "3"),
        ("#define A 1 \\ \t\n + 2 // \\ \n#undef A\n", "return A;", "3"),
        ("#define A 1 /* one\n */ + 1\n", "return A;", "2"),
        ("#if 0\n don't /*\n#if 1/0\n#else\n#endif\n#elif -1 < 0u\n#else\n#define A 4\n#endif\n", "return A;", "4"),
        ("#if (1 < 2) << 40 && !defined B && (1 || 1 / 0) && 0xFFFFFFFF > -1\n#define A 4\n#endif\n", "return A;", "4"),
        ("#ifdef __cplusplus\nextern \"C\" {\n#endif\n", "return x;", "3"),
        (
            "#include <stdint.h>\n#include <limits.h>\n",
            "return UINT32_MAX + UINT16_C(2) + INT8_MIN + CHAR_BIT;",
            "4294967177",
        ),
    ] {
        check(before, body, 3, expected);
    }
}

#[test]
fn what_depends_on_the_compiler_gets_a_warning() {
    for (code, expected) in [
        ("#ifdef __arm__\n#endif\nint f(int x) { return x; }", Some("f.c:1:8: `__arm__` is read as not defined")),
        ("#ifndef __GNUC__\n#define __GNUC__ 1\n#endif\nint f(int x) { return x; }", Some("f.c:1:9: `__GNUC__`")),
        ("#define C(a) t ## a\nint f(int x) { int C(__LINE__); return x; }", Some("f.c:2:20: `t__LINE__` is read as")),
        ("/* /\\ \n*/ int f(int x) { return x; }", Some("f.c:1:5: blanks follow this")),
        ("int f(int x) { return (char)x; }", Some("f.c:1:23: a plain `char` is read as signed")),
        ("#ifndef _F_H\n#define _F_H\n#endif\nint f(int x) { return (char)(x & 127); }", None),
    ] {
        let warnings = Function::read(SPEC, code).unwrap().reading.warnings;
        assert_eq!(warnings.len(), usize::from(expected.is_some()), "{code}");
        assert!(warnings.iter().zip(expected).all(|(own, start)| own.to_string().starts_with(start)), "{warnings:?}");
    }
}

#[test]
fn the_requirements_may_bound_a_divisor() {
    let spec = "input x in 0..100000\noutput y\nstate n = 1\nnext n = y\nrequire 1 <= n <= 8";
    let function = Function::read(spec, "int f(int x, int n) { return x / n; }").unwrap();
    assert_eq!(function.at(&[100, 7]).shown(), "14");
    assert!(function.at(&[100, 9]).shown().starts_with("Presumption"));
}

#[test]
fn a_bisection_is_seen_to_end() {
    let code = "int f(int x) { int low = 0, high = 1000;
        while (low < high) { int mid = (low + high) / 2; if (3 * mid >= x) high = mid; else low = mid + 1; }
        return low; }";
    let function = Function::read("input x in 0..3000\noutput y", code).unwrap();
    assert!(function.reading.execution.obligations.iter().all(|own| !own.cause.contains("loop")));
    (0..=3000).for_each(|x| assert_eq!(function.at(&[x]).shown(), ((x + 2) / 3).to_string()));
}
