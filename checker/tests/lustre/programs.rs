//! Random programs, and their text in either form. Nothing here or in the interpreter comes from the reader.

use quickcheck::{Arbitrary, Gen};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    /// `struct {n: int; b: bool}`.
    Pair,
}

#[derive(Clone)]
pub enum Expr {
    Int(i64),
    Bool(bool),
    /// By its position in the node.
    Stream(usize),
    Prefix(&'static str, Box<Expr>),
    Infix(&'static str, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    Pair(Box<[Expr; 2]>),
    Field(Box<Expr>, Type),
    /// A pair with another `n`.
    Update(Box<[Expr; 2]>),
    /// By the position of the node.
    Call(usize, Vec<Expr>),
}

/// Its streams are its parameters, and then one for each equation. The last is its result.
pub struct Node {
    pub types: Vec<Type>,
    pub parameters: usize,
    pub equations: Vec<Expr>,
    pub assumptions: Vec<Expr>,
    pub properties: Vec<Expr>,
}

/// The last node is the contract, and the first [`INPUTS`] of its parameters are the environment's.
pub struct Program {
    pub nodes: Vec<Node>,
    pub is_kind2: bool,
}

pub const INPUTS: usize = 3;
const PORTS: [Type; 6] = [Type::Int, Type::Bool, Type::Pair, Type::Int, Type::Bool, Type::Pair];

pub fn below(random: &mut Gen, count: usize) -> usize {
    usize::arbitrary(random) % count
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Context<'a> {
    types: &'a [Type],
    /// The streams before this position may be read outside `pre`.
    ready: usize,
    /// Whether it is not evaluated at the first step.
    is_guarded: bool,
    is_contract: bool,
    depth: usize,
}

struct Generator<'g> {
    random: &'g mut Gen,
    nodes: Vec<Node>,
}

impl Generator<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[below(self.random, choices.len())]
    }

    fn constant(&mut self, wanted: Type) -> Expr {
        match wanted {
            Type::Int => Expr::Int(self.pick(&[0, 0, 1, 2])),
            Type::Bool => Expr::Bool(self.pick(&[false, true])),
            Type::Pair => Expr::Pair(Box::new([self.constant(Type::Int), self.constant(Type::Bool)])),
        }
    }

    fn stream(&mut self, wanted: Type, among: &[Type]) -> Option<Expr> {
        let fitting: Vec<usize> = (0..among.len()).filter(|&at| among[at] == wanted).collect();
        (!fitting.is_empty()).then(|| Expr::Stream(self.pick(&fitting)))
    }

    fn pre(&mut self, wanted: Type, context: Context) -> Expr {
        let depth = context.depth.min(self.pick(&[0, 0, 1, 2]));
        let delayed = self.expr(wanted, Context { ready: context.types.len(), is_guarded: false, depth, ..context });
        Expr::Prefix("pre", Box::new(delayed))
    }

    fn infix(&mut self, symbols: &[&'static str], operands: Type, context: Context) -> Expr {
        Expr::Infix(self.pick(symbols), Box::new([self.expr(operands, context), self.expr(operands, context)]))
    }

    fn expr(&mut self, wanted: Type, context: Context) -> Expr {
        let Some(depth) = context.depth.checked_sub(1) else {
            let stream = self.stream(wanted, &context.types[..context.ready]).filter(|_| below(self.random, 6) > 0);
            return stream.unwrap_or_else(|| self.constant(wanted));
        };
        let inner = Context { depth, ..context };
        let callable: Vec<usize> =
            (0..self.nodes.len()).filter(|&at| self.nodes[at].types.ends_with(&[wanted])).collect();
        match (below(self.random, 14), wanted) {
            (0 | 1, _) => Expr::Infix("->", Box::new([self.constant(wanted), self.pre(wanted, inner)])),
            (2 | 3, _) => {
                let later = self.expr(wanted, Context { is_guarded: true, ..inner });
                Expr::Infix("->", Box::new([self.expr(wanted, inner), later]))
            }
            (4 | 5, _) if context.is_guarded => self.pre(wanted, inner),
            // Only a stream of the contract is delayed unguarded, so that the input for its first value has a known name.
            (4, _) if context.is_contract => Expr::Prefix("pre", Box::new(self.stream(wanted, context.types).unwrap())),
            (6, _) => Expr::If(Box::new([Type::Bool, wanted, wanted].map(|part| self.expr(part, inner)))),
            (7 | 8, _) if !callable.is_empty() => {
                let node = self.pick(&callable);
                let parameters = self.nodes[node].types[..self.nodes[node].parameters].to_vec();
                let argument = Context { is_guarded: false, depth: depth.min(self.pick(&[0, 0, 1])), ..inner };
                Expr::Call(node, parameters.into_iter().map(|parameter| self.expr(parameter, argument)).collect())
            }
            (9, Type::Pair) => Expr::Update(Box::new([self.expr(Type::Pair, inner), self.expr(Type::Int, inner)])),
            (_, Type::Pair) => Expr::Pair(Box::new([self.expr(Type::Int, inner), self.expr(Type::Bool, inner)])),
            (9, _) => Expr::Field(Box::new(self.expr(Type::Pair, inner)), wanted),
            (10, Type::Int) => Expr::Prefix("-", Box::new(self.expr(wanted, inner))),
            (11 | 12, Type::Int) => {
                let three = Expr::Int(3);
                let factor = if self.pick(&[false, true]) { Expr::Prefix("-", Box::new(three)) } else { Expr::Int(2) };
                Expr::Infix(self.pick(&["*", "div", "mod"]), Box::new([self.expr(wanted, inner), factor]))
            }
            (_, Type::Int) => self.infix(&["+", "-"], wanted, inner),
            (10, Type::Bool) => Expr::Prefix("not", Box::new(self.expr(wanted, inner))),
            (11, Type::Bool) => self.infix(&["<", "<=", ">", ">="], Type::Int, inner),
            (12, Type::Bool) => {
                let operands = self.pick(&PORTS);
                self.infix(&["=", "<>"], operands, inner)
            }
            (_, Type::Bool) => self.infix(&["and", "or", "xor", "=>"], wanted, inner),
        }
    }

    fn node(&mut self, is_contract: bool, properties: usize) -> Node {
        let mut types = if is_contract { PORTS.to_vec() } else { vec![self.pick(&PORTS); self.pick(&[1, 2])] };
        let parameters = types.len();
        types.extend((0..self.pick(&[1, 2, 3])).map(|_| self.pick(&PORTS)));
        let context = |ready, depth| Context { types: &types, ready, is_guarded: false, is_contract, depth };
        let equations = (parameters..types.len()).map(|at| self.expr(types[at], context(at, 3))).collect();
        let assumptions = Vec::from_iter(is_contract.then(|| self.expr(Type::Bool, context(INPUTS, 3))));
        let properties = (0..properties).map(|_| self.expr(Type::Bool, context(types.len(), 4))).collect();
        Node { types, parameters, equations, assumptions, properties }
    }
}

impl Program {
    pub fn random(random: &mut Gen) -> Program {
        let mut generator = Generator { random, nodes: Vec::new() };
        for _ in 0..generator.pick(&[0, 2, 3]) {
            let properties = generator.pick(&[0, 0, 0, 0, 1]);
            let node = generator.node(false, properties);
            generator.nodes.push(node);
        }
        let contract = generator.node(true, 1);
        generator.nodes.push(contract);
        Program { is_kind2: generator.pick(&[false, true]), nodes: generator.nodes }
    }

    /// How tightly an expression's operator binds, by each tool's grammar.
    fn level(&self, expr: &Expr) -> u8 {
        match expr {
            Expr::If(_) => 0,
            Expr::Infix("->", _) => 1,
            Expr::Infix("=>", _) => 2,
            Expr::Infix("or" | "xor", _) => 3,
            Expr::Infix("and", _) => 4,
            Expr::Infix("+" | "-", _) => 6,
            Expr::Prefix("-", _) if self.is_kind2 => 6,
            Expr::Infix("*" | "div" | "mod", _) => 7,
            Expr::Infix(..) => 5,
            Expr::Prefix(..) => 8,
            _ => 9,
        }
    }

    /// With parentheses only if it binds less tightly than `least`.
    fn show(&self, expr: &Expr, least: u8) -> String {
        let level = self.level(expr);
        let free = |part: &Expr| self.show(part, 0);
        let text = match expr {
            Expr::Int(value) => value.to_string(),
            Expr::Bool(value) => value.to_string(),
            Expr::Stream(at) => format!("s{at}"),
            Expr::Prefix(symbol, operand) => format!("{symbol} {}", self.show(operand, level.max(7))),
            Expr::Infix(symbol, parts) => {
                let (left, right) = if level <= 2 { (level + 1, level) } else { (level, level + 1) };
                format!("{} {symbol} {}", self.show(&parts[0], left), self.show(&parts[1], right))
            }
            Expr::If(parts) => format!("if {} then {} else {}", free(&parts[0]), free(&parts[1]), free(&parts[2])),
            Expr::Pair(parts) => format!("pair {{b = {}; n = {}}}", free(&parts[1]), free(&parts[0])),
            Expr::Field(pair, part) => format!("{}.{}", self.show(pair, 9), if *part == Type::Int { 'n' } else { 'b' }),
            Expr::Update(parts) if self.is_kind2 => format!("{}[n := {}]", self.show(&parts[0], 9), free(&parts[1])),
            Expr::Update(parts) => format!("{}{{n := {}}}", self.show(&parts[0], 9), free(&parts[1])),
            Expr::Call(node, given) => format!("f{node}({})", given.iter().map(free).collect::<Vec<_>>().join(", ")),
        };
        if level < least { format!("({text})") } else { text }
    }

    fn show_node(&self, position: usize) -> String {
        let node = &self.nodes[position];
        let declare = |at: usize| format!("s{at}: {}", ["int", "bool", "pair"][node.types[at] as usize]);
        let list = |streams: std::ops::Range<usize>| streams.map(declare).collect::<Vec<_>>().join("; ");
        let lines = |start: &str, all: &[Expr]| -> String {
            all.iter().map(|formula| format!("{start} {};\n", self.show(formula, 0))).collect()
        };
        // The last comes first, so most streams are used before they are defined.
        let equations = |start: &dyn Fn(usize) -> String| -> String {
            let line = |(at, value)| format!("{} = {};\n", start(node.parameters + at), self.show(value, 0));
            node.equations.iter().enumerate().rev().map(line).collect()
        };
        let (last, is_contract) = (node.types.len() - 1, position + 1 == self.nodes.len());
        if is_contract && self.is_kind2 {
            let head = format!("node imported top({}) returns ({});", list(0..INPUTS), list(INPUTS..node.parameters));
            let claims = lines("assume", &node.assumptions) + &lines("guarantee", &node.properties);
            return format!("{head}\n(*@contract\n{}{claims}*)\n", equations(&|at| format!("var {}", declare(at))));
        }
        let head = format!("node f{position}({}) returns ({});", list(0..node.parameters), declare(last));
        let locals: String = (node.parameters..last).map(|at| format!("{}; ", declare(at))).collect();
        let var = if locals.is_empty() { "" } else { "var " };
        let claims = lines("assert", &node.assumptions) + &lines("--%PROPERTY", &node.properties);
        let environment = if is_contract { "--%REALIZABLE s0, s1, s2;\n" } else { "" };
        format!("{head}\n{var}{locals}\nlet\n{}{claims}{environment}tel\n", equations(&|at| format!("s{at}")))
    }

    pub fn text(&self) -> String {
        let nodes: String = (0..self.nodes.len()).rev().map(|position| self.show_node(position)).collect();
        nodes + "type pair = struct {n: int; b: bool};\n"
    }
}
