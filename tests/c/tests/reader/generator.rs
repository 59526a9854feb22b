//! Writes random functions of the subset. Each ends, and none depends on an order of evaluation.

use fastrand::Rng;

/// Each with its least and greatest value.
pub const TYPES: [(&str, i128, i128); 12] = [
    ("_Bool", 0, 1),
    ("signed char", -128, 127),
    ("unsigned char", 0, 255),
    ("short", -32768, 32767),
    ("unsigned short", 0, 65535),
    ("int", i32::MIN as i128, i32::MAX as i128),
    ("int", i32::MIN as i128, i32::MAX as i128),
    ("unsigned", 0, u32::MAX as i128),
    ("mode", 0, u32::MAX as i128),
    ("long", i64::MIN as i128, i64::MAX as i128),
    ("long long", i64::MIN as i128, i64::MAX as i128),
    ("unsigned long", 0, u64::MAX as i128),
];

const LARGE: &str = "127 128 255 0xF0 0377 256 1000 32767 65535 0x8000 2147483647 2147483648 0x80000000 4294967295u \
    0xFFFFFFFF 0xFF00FF00U 1ul 5L 3LL 9223372036854775807 0x8000000000000000 (-1) (-7) (-2147483647-1) 'a' HIGH";

/// No sanitizer sees the read of an unset value, so `u` has a flag beside it where the compilers run it.
pub const PRELUDE: &str = "typedef enum { LOW, MID = 5, HIGH } mode;
typedef struct { short x; unsigned char y[2]; } pair;
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) >= (b) ? (a) : (b))
#ifdef ORACLE
#define SET(e) (u = (e), has_u = 1)
#define GET (has_u ? u : (__builtin_trap(), u))
#else
#define SET(e) u = (e)
#define GET u
#endif
static const short table[] = { 3, -2, 100, [4] = 1, 31 };
static int clamp(int v, int top) { if (v > top) return top; if (v < 0) return 0; return v; }
static void order(pair *p, unsigned char *z) { if (p->y[0] > *z) { int t = *z; *z = p->y[0]; p->y[0] = t; } }
";

pub struct Generator {
    pub rng: Rng,
    loops: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator { rng: Rng::with_seed(seed), loops: 0 }
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        self.rng.choice(words.split_whitespace().collect::<Vec<_>>()).unwrap()
    }

    fn ty(&mut self) -> &'static str {
        TYPES[self.rng.usize(..TYPES.len())].0
    }

    fn constant(&mut self) -> &'static str {
        if self.rng.u8(..3) == 0 { self.pick(LARGE) } else { self.pick("0 1 1 2 3 4 7 8 10 15 1u 2u 6u 31") }
    }

    fn index(&mut self, length: u8) -> String {
        match self.rng.u8(..8) {
            0 => format!("{} % {}", self.variable(), length + 1),
            1..4 => self.rng.u8(..length).to_string(),
            _ => format!("(unsigned){} % {length}", self.variable()),
        }
    }

    fn variable(&mut self) -> &'static str {
        self.pick(if self.loops > 0 { "a b c v w i i" } else { "a a b b c v w" })
    }

    fn object(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => format!("r[{}]", self.index(3)),
            1 => self.pick("s.x s.y[0] s.y[1] (*p)").into(),
            _ => self.pick("a b c v v w w").into(),
        }
    }

    /// Something with few values.
    fn few(&mut self, depth: u8) -> String {
        match self.rng.u8(..8) {
            0 => format!("({} & 7)", self.expression(depth)),
            1 => format!("({} ? {} : {})", self.expression(depth), self.constant(), self.constant()),
            2 => format!("table[{}]", self.index(6)),
            _ => self.constant().into(),
        }
    }

    fn operation(&mut self, depth: u8) -> (&'static str, String) {
        match self.rng.u8(..10) {
            0..3 => (self.pick("* / % << >> >>"), self.few(depth)),
            3..6 => (self.pick("+ - & | ^"), self.constant().into()),
            _ => (self.pick("+ + - - & | ^"), self.expression(depth)),
        }
    }

    /// It is never a constant, whose undefined behaviour a compiler would fold away.
    fn expression(&mut self, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.rng.u8(..5) > 0) else {
            return if self.rng.bool() { self.variable().into() } else { self.object() };
        };
        let left = self.expression(depth);
        match self.rng.u8(..16) {
            0 | 1 => format!("(({}){left})", self.ty()),
            2 => format!("({}{left})", self.pick("- ~ ! +")),
            3 => format!("({left} {} {})", self.pick("< <= > >= == !="), self.constant()),
            4 | 5 => format!("({left} {} {})", self.pick("< <= > >= == != && ||"), self.expression(depth)),
            6 => format!("({left} ? {} : {})", self.expression(depth), self.expression(depth)),
            7 => format!("{}({left}, {})", self.pick("MIN MAX clamp"), self.expression(0)),
            // Without parentheses, the precedence decides.
            8 => format!("({left} {} {} {} {})", self.pick(LOOSE), self.variable(), self.pick(LOOSE), self.variable()),
            _ => {
                let (operator, right) = self.operation(depth);
                format!("({left} {operator} {right})")
            }
        }
    }

    fn test(&mut self) -> String {
        let right = if self.rng.bool() { self.constant().into() } else { self.expression(0) };
        format!("{} {} {right}", self.expression(1), self.pick("< <= > >= == != &"))
    }

    fn block(&mut self, depth: u8) -> String {
        (0..self.rng.u8(1..3)).map(|_| self.statement(depth)).collect()
    }

    fn repeated(&mut self, depth: u8) -> String {
        self.loops += 1;
        let (body, test, turns) = (self.block(depth), self.test(), self.rng.u8(1..4));
        self.loops -= 1;
        match self.rng.u8(..4) {
            0 => format!("for (int i = 0; i < {turns}; i++) {{\n{body}}}\n"),
            1 => format!("for (unsigned char i = {} & 5; i; i >>= 1) {{\n{body}}}\n", self.pick("a b v")),
            2 => format!("{{ int i = {turns}; while (i-- > 0 && ({test})) {{\n{body}}} }}\n"),
            _ => format!("{{ long i = 0; do {{\n{body}}} while (++i < {turns}); }}\n"),
        }
    }

    fn statement(&mut self, depth: u8) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 12 } else { 19 }) {
            0..3 => format!("{} = {};\n", self.object(), self.expression(2)),
            3..7 => {
                let (operator, right) = self.operation(1);
                format!("{} {operator}= {right};\n", self.object())
            }
            7 => format!("w = {};\n", self.pick("a++ --b v-- ++c (a=b,v) (a&&b++) (c?v++:--b) sizeof(s)+sizeof(a+b)")),
            8 => {
                format!("{};\n", self.pick("order(&s,&s.y[1]) p=&r[2] p=a>b?&r[1]:p s=(pair){a,{b}} s=(pair){.y[1]=c}"))
            }
            9 => format!("if ({}) SET({});\n", self.test(), self.expression(1)),
            10 if self.rng.u8(..4) == 0 => format!("if ({}) v = GET;\n", self.test()),
            10 | 11 if self.loops > 0 => format!("if ({}) {};\n", self.test(), self.pick("break continue")),
            10 | 11 => format!("if ({}) return {};\n", self.test(), self.expression(1)),
            12 | 13 => format!("if ({}) {{\n{}}}\n", self.test(), self.block(inner)),
            14 => format!("if ({}) {{\n{}}} else {{\n{}}}\n", self.test(), self.block(inner), self.block(inner)),
            15 => {
                let subject = self.expression(1);
                let mut arm = |label| format!("{label}: {}{}\n", self.statement(inner), self.pick("break; break; ;"));
                let arms = [arm("case 1"), arm("default"), arm("case 0"), arm("case -1")];
                format!("switch ({subject}) {{\n{}}}\n", arms[self.rng.usize(..3)..].concat())
            }
            _ => self.repeated(inner),
        }
    }

    /// A function of `a`, `b` and `c`, which have the given types. It returns a mix of all that it has written.
    pub fn function(&mut self, name: &str, [a, b, c]: [&str; 3]) -> String {
        let (v, w, r, first, second) = (self.ty(), self.ty(), self.ty(), self.expression_of_inputs(), self.constant());
        let body: String = (0..self.rng.u8(1..4)).map(|_| self.statement(2)).collect();
        format!(
            "unsigned long {name}({a} a, {b} b, {c} c) {{
{v} v = {first}; {w} w = {second}; {r} r[3] = {{ a, 2 }}, *p = r; pair s = {{ b, 1, c }}; int u, has_u = 0;
{body}return MIX;\n}}\n"
        )
        .replace(
            "MIX",
            "0ul + a + 3ul*b + 5ul*c + 7ul*v + 11ul*w + r[0] + 13ul*r[1] - r[2] + s.x + 17ul*s.y[0] - s.y[1]",
        )
    }

    fn expression_of_inputs(&mut self) -> &'static str {
        self.pick("a b c 0 1 a<b (a>0)<<2|(b>0)")
    }

    /// A value near zero, near an end, or anywhere.
    pub fn value(&mut self, low: i128, high: i128) -> i128 {
        match self.rng.u8(..8) {
            0 => low + self.rng.i128(0..2),
            1 => high - self.rng.i128(0..2),
            2 => self.rng.i128(low..=high),
            3 => self.rng.i128(-300..300),
            _ => self.rng.i128(-3..9),
        }
        .clamp(low, high)
    }
}

const LOOSE: &str = "+ - < >= == != & ^ | && ||";
