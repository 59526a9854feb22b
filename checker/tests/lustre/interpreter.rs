//! The textbook meaning of a program: the value of a stream at a step, by recursion on its definition.

use crate::Verdict;
use crate::programs::{Expr, Program, Type};
use std::collections::HashMap;

/// An integer, a Boolean or a pair of both. The part that a type lacks is 0 or false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Datum {
    pub n: i128,
    pub b: bool,
}

fn int(n: i128) -> Datum {
    Datum { n, b: false }
}

fn truth(b: bool) -> Datum {
    Datum { n: 0, b }
}

/// One call of a node, or the contract.
struct Frame<'a> {
    node: usize,
    /// The frame that calls it, and the arguments there.
    caller: Option<(usize, &'a [Expr])>,
}

pub struct Interpreter<'a> {
    program: &'a Program,
    /// The contract's parameters at each step.
    ports: &'a [Vec<Datum>],
    /// Each stream of the contract before the first step.
    before: &'a [Datum],
    frames: Vec<Frame<'a>>,
    /// The frame of each call in each frame.
    callees: HashMap<(usize, *const Expr), usize>,
    known: HashMap<(usize, usize, usize), Datum>,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, ports: &'a [Vec<Datum>], before: &'a [Datum]) -> Interpreter<'a> {
        let frames = vec![Frame { node: program.nodes.len() - 1, caller: None }];
        let mut this = Interpreter { program, ports, before, frames, callees: HashMap::new(), known: HashMap::new() };
        let mut frame = 0;
        while frame < this.frames.len() {
            let node = &program.nodes[this.frames[frame].node];
            for expr in node.equations.iter().chain(&node.assumptions).chain(&node.properties) {
                this.find_calls(frame, expr);
            }
            frame += 1;
        }
        this
    }

    fn find_calls(&mut self, frame: usize, expr: &'a Expr) {
        let parts: &[Expr] = match expr {
            Expr::Int(_) | Expr::Bool(_) | Expr::Stream(_) => &[],
            Expr::Prefix(_, part) | Expr::Field(part, _) => std::slice::from_ref(part),
            Expr::Infix(_, parts) | Expr::Pair(parts) | Expr::Update(parts) => &parts[..],
            Expr::If(parts) => &parts[..],
            Expr::Call(node, arguments) => {
                self.callees.insert((frame, expr), self.frames.len());
                self.frames.push(Frame { node: *node, caller: Some((frame, arguments)) });
                arguments
            }
        };
        parts.iter().for_each(|part| self.find_calls(frame, part));
    }

    pub fn verdict(&mut self, step: usize) -> Verdict {
        let node = |frame: &Frame| &self.program.nodes[frame.node];
        let nodes: Vec<_> =
            self.frames.iter().map(node).take(if self.program.is_kind2 { 1 } else { usize::MAX }).collect();
        let assumed = nodes[0].assumptions.iter().all(|formula| self.value(0, formula, step).b);
        let mut frames = nodes.iter().enumerate();
        let required =
            frames.all(|(frame, node)| node.properties.iter().all(|formula| self.value(frame, formula, step).b));
        Verdict { assumed, required }
    }

    fn stream(&mut self, frame: usize, stream: usize, step: usize) -> Datum {
        if let Some(&known) = self.known.get(&(frame, stream, step)) {
            return known;
        }
        let node = &self.program.nodes[self.frames[frame].node];
        let value = match self.frames[frame].caller {
            _ if stream >= node.parameters => self.value(frame, &node.equations[stream - node.parameters], step),
            Some((caller, arguments)) => self.value(caller, &arguments[stream], step),
            None => self.ports[step][stream],
        };
        self.known.insert((frame, stream, step), value);
        value
    }

    fn value(&mut self, frame: usize, expr: &Expr, step: usize) -> Datum {
        let mut now = |part: &Expr| self.value(frame, part, step);
        match expr {
            Expr::Int(n) => int((*n).into()),
            Expr::Bool(b) => truth(*b),
            Expr::Prefix("not", operand) => truth(!now(operand).b),
            Expr::Prefix("-", operand) => int(-now(operand).n),
            Expr::Infix("->", parts) => now(&parts[usize::from(step > 0)]),
            Expr::Infix(symbol, parts) => operate(symbol, now(&parts[0]), now(&parts[1])),
            Expr::If(parts) if now(&parts[0]).b => now(&parts[1]),
            Expr::If(parts) => now(&parts[2]),
            Expr::Pair(parts) => Datum { n: now(&parts[0]).n, b: now(&parts[1]).b },
            Expr::Field(pair, Type::Int) => int(now(pair).n),
            Expr::Field(pair, _) => truth(now(pair).b),
            Expr::Update(parts) => Datum { n: now(&parts[1]).n, ..now(&parts[0]) },
            Expr::Stream(stream) => self.stream(frame, *stream, step),
            Expr::Prefix(_, delayed) if step > 0 => self.value(frame, delayed, step - 1),
            Expr::Prefix(_, delayed) => match **delayed {
                Expr::Stream(stream) if frame == 0 => self.before[stream],
                _ => panic!("every other `pre` is guarded"),
            },
            Expr::Call(node, _) => {
                let result = self.program.nodes[*node].types.len() - 1;
                self.stream(self.callees[&(frame, expr as *const Expr)], result, step)
            }
        }
    }
}

fn operate(symbol: &str, x: Datum, y: Datum) -> Datum {
    match symbol {
        "+" => int(x.n + y.n),
        "-" => int(x.n - y.n),
        "*" => int(x.n * y.n),
        "div" => int(x.n.div_euclid(y.n)),
        "mod" => int(x.n.rem_euclid(y.n)),
        "<" => truth(x.n < y.n),
        "<=" => truth(x.n <= y.n),
        ">" => truth(x.n > y.n),
        ">=" => truth(x.n >= y.n),
        "=" => truth(x == y),
        "<>" => truth(x != y),
        "and" => truth(x.b && y.b),
        "or" => truth(x.b || y.b),
        "xor" => truth(x.b != y.b),
        "=>" => truth(!x.b || y.b),
        _ => panic!("unknown operator {symbol}"),
    }
}
