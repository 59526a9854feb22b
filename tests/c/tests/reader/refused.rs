//! Programs that are refused, each with its place and its cause.

use crate::running::{Function, spec};
use pfns_syntax::controller::Controller;
use pfns_terms::limits::Limits;

fn check(code: &str, expected: &str) {
    let shown: String = code.chars().take(200).collect();
    let error = Function::read("input x in 0..100000\noutput y", code).err().unwrap_or_else(|| panic!("read {shown}"));
    let first = error.lines().next().unwrap();
    assert!(first.starts_with("f.c:") && first.contains(expected), "{shown}\n{error}");
}

#[test]
fn what_is_outside_the_subset_is_refused() {
    for (body, expected) in [
        ("float g = x;", "1:16: floating point"),
        ("return x * 1e3;", "1:27: floating point"),
        ("int *p = malloc(4);", "1:25: the heap"),
        ("int a[2] = { 0 }; return *(a + 1);", "pointer arithmetic"),
        ("int *p = &x; p++;", "arithmetic on a pointer"),
        ("return *(char *)&x;", "conversion of a pointer"),
        ("const int k = 1; int *p = &k;", "conversion of a pointer"),
        ("const int k = 1; k = 2;", "cannot be assigned"),
        ("static int n; return n;", "not `const`"),
        ("volatile int v = x;", "may change by itself"),
        ("goto end;", "`goto`"),
        ("struct { int b : 1; } s;", "a bit-field"),
        ("int a[x];", "must be an integer constant"),
        ("enum { A = 1 << 31 };", "this constant is undefined"),
        ("return x * x;", "1:23: this product is not linear"),
        ("return 5 / x;", "this division is not linear"),
        ("return f(x);", "recursion"),
        ("int *p; { int v = 1; p = &v; } return *p;", "may outlive"),
        ("int a[2] = { 1, [0] = 2 };", "a second initializer"),
        ("int a[1] = { 1, 2 };", "past the end"),
        ("switch (x) { case 0: { case 1: ; } }", "a label"),
        ("return 18446744073709551615;", "too large"),
        ("return 09;", "no integer constant"),
        ("return '\\xff';", "character constant"),
    ] {
        check(&format!("int f(int x) {{ {body} }}"), expected);
    }
}

#[test]
fn an_open_order_of_evaluation_is_refused() {
    for expression in ["x++ + x", "x = x++", "a[x & 1] = x++", "g(&x) + x", "x += g(&x)", "h(g(&x), x)", "*p = x--"] {
        let helpers = "static int g(int *p) { return *p = 1; } static int h(int a, int b) { return a; }";
        check(&format!("{helpers} int f(int x) {{ int a[2], *p = &x; return {expression}; }}"), "order that C leaves");
    }
}

#[test]
fn bad_files_are_refused() {
    for (code, expected) in [
        ("int count;", "1:5: a global or `static` variable"),
        ("#include \"absent.h\"", "no such header"),
        ("#include <math.h>", "this header"),
        ("#pragma pack(1)", "this directive"),
        ("#if 1", "no `#endif`"),
        ("#if 1\n#else\n#else\n#endif", "3:2: no `#if` is open"),
        ("#error no", "stops here"),
        ("/* open", "never ends"),
        ("// a \\\u{c}\nint f(int x) { return x; }", "1:6: compilers differ"),
        ("// a ??/\nint f(int x) { return x; }", "compilers differ"),
        ("#define A \\  \n 1 \\\n\n goto", "4:2: `goto`"),
        ("#if 0\n%:else\n#endif", "a digraph"),
        ("#define F(a) a\nF(1, 2)", "takes 1 arguments, not 2"),
        ("int g(int); int f(int x) { return x; } int h(void) { return 0; }", "both `f` and `h`"),
        ("int g(int); int f(int x) { return g(x); }", "`g` is not defined"),
        ("extern const int k; int f(int x) { return k; }", "not given in this file"),
        ("static int *g(void) { int v = 0; return &v; } int f(int x) { return *g(); }", "may outlive"),
        ("static void g(int *restrict a, int *b) { *a = *b; } int f(int x) { g(&x, &x); return x; }", "`restrict`"),
        ("int f(int z) { return z; }", "this reads `z`, which is no input"),
        ("void f(int x, int y) {}", "no pointer or array has the name"),
        ("struct s { int x; }; int f(int x, struct s s) { return x; }", "two parameters or members"),
    ] {
        check(code, expected);
    }
}

#[test]
fn nothing_is_kept_from_one_call_to_the_next() {
    for (code, expected) in [
        ("static int *const n = &(int){ 0 };", "1:24: a global or `static` variable that is not `const`"),
        ("const struct { int *p; } s = { (int[]){ 0, 1 } };", "not `const`"),
        ("struct s { int *p; }; const struct s s = (struct s){ &(int){ 0 } };", "not `const`"),
        ("int f(int x) { static const int first = x; return first; }", "1:41: this must be a constant"),
        ("static int g(void) { return 1; } const int k = g();", "this must be a constant"),
        ("int f(const int x) { static const int x = 1; return x; }", "already declared"),
    ] {
        check(code, expected);
    }
}

#[test]
fn what_a_compiler_may_read_otherwise_is_refused() {
    for (code, expected) in [
        ("enum { K = 1 }; int f(enum { K = 5 } x) { return K; }", "1:23: defining an enum or a struct among"),
        ("struct s { int x; }; int f(struct s { long x; } v) { return sizeof(struct s); }", "among parameters"),
        ("int isdigit(int c) { return 1; }", "already defined, here or by the library"),
        ("int abs(unsigned v) { return 1; }", "by the library"),
        ("static int __builtin_clz(unsigned v) { return 1; }", "by the library"),
        ("#define ID(a) a\n#if ID(defined X)\n#endif", "2:16: compilers differ on what `defined` means"),
        ("#define A\n#ifdef A\u{200b}\n#endif", "2:9: compilers differ on whether"),
        ("#define A\\u00e9 1", "a part of this name"),
        ("#define F(...) g(0, ## __VA_ARGS__)\nF()", "`, ## __VA_ARGS__`"),
        ("#define S \"??/\" /*\n#define K\n// */", "a trigraph"),
        ("#define U -\nint f(int x) { return U'a'; }", "a literal with a prefix"),
        ("// a \\\n\r#define K\n", "1:6: compilers differ"),
        ("int f(int x) { return x && \"a\" == 0; }", "a string"),
    ] {
        check(code, expected);
    }
}

#[test]
fn a_file_in_c_plus_plus_is_refused_as_such() {
    let read = |name| {
        let controller = Controller::from_text(name, "int f(int x) { return x; }", &Limits::default()).unwrap();
        Function::of(spec("input x\noutput y"), &controller)
    };
    let error = read("f.cpp").err().unwrap();
    assert!(error.contains("as C++") && error.contains("end in `.c`"), "{error}");
    let warning = read("F.C").unwrap().reading.warnings[0].to_string();
    assert!(warning.starts_with("F.C: read as C"), "{warning}");
}

#[test]
fn nesting_and_expansion_have_limits() {
    let deep = |open: &str, middle: &str, close: &str| open.repeat(5_000) + middle + &close.repeat(5_000);
    for body in [
        deep("(", "x", ")"),
        deep("{", "", "}"),
        deep("!", "x", ""),
        deep("x + ", "x", ""),
        deep("x = ", "x", ""),
        deep("x ? 1 : ", "x", ""),
        deep("if (x) ; else ", "", ""),
        deep("struct { ", "int a;", "} b;"),
        format!("int v = {}", deep("{", "1", "}")),
        format!("int {}", deep("(", "v", ")")),
    ] {
        check(&format!("int f(int x) {{ {body}; }}"), "levels of nesting");
    }
    let calls: String = (1..5_000).map(|n| format!("static int g{n}(int x) {{ return g{}(x); }}\n", n - 1)).collect();
    check(&format!("static int g0(int x) {{ return x; }} {calls} int f(int x) {{ return g4999(x); }}"), "nesting");
    check(&format!("int {}v;", "*".repeat(100)), "levels in a type");
    check("const int t[1000][1000];", "--max-elements");
    let doubling: String = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
    check(&format!("#define M0\n{doubling}M40"), "--max-tokens");
}
