//! Calls of a text's own functions, and of a controller's spec. Equal calls are evaluated once.

use super::evaluator::{Call, Evaluator, Site, Task, Text, VISIT};
use super::invocation::{self, Invocation};
use super::scope::{Body, Parameter};
use crate::elaborator::{Caller, Elaborator, KEPT, Meaning, Operand};
use crate::error::Result;
use crate::source::Span;

impl<'a> Evaluator<'a> {
    /// Starts a call.
    pub(super) fn enter(&mut self, index: usize, site: Site) -> Result<()> {
        let Evaluator { elaborator, text, .. } = self;
        let (function, arguments) = (&mut text.scope.functions[index], &text.operands[site.base..]);
        check_arguments(elaborator, &function.parameters, arguments, site)?;
        let mut call = Call { function: index, arguments: Vec::with_capacity(arguments.len()) };
        for argument in arguments {
            let shape = elaborator.quantifier(argument).and(elaborator.shape(argument)).map(|(id, _)| id);
            call.arguments.push((elaborator.value(argument)?, shape));
        }
        if let Some(&meaning) = text.results.get(&call) {
            self.finish(site, meaning);
            return Ok(());
        }
        elaborator.spend(4 * KEPT + 2 * VISIT * arguments.len() as u64)?;
        match function.body {
            Body::Unknown { output, .. } => {
                match &mut text.invocations {
                    Some(calls) => {
                        let values = call.arguments.iter().map(|argument| argument.0).collect();
                        calls.push(Invocation {
                            function: index,
                            arguments: arguments.to_vec(),
                            values,
                            span: site.span,
                        });
                    }
                    None => invocation::record(text.tree, elaborator, function, arguments)?,
                }
                text.results.insert(call, output);
                self.finish(site, output);
            }
            Body::Defined { running: true, .. } => {
                return Err(text.tree.source.blame(site.span, "is a recursive call"));
            }
            Body::Defined { term, horizon, ref mut running } => {
                *running = true;
                let (mark, caller) = (text.scope.names.mark(), text.scope.names.enter(horizon));
                for (position, argument) in text.operands.drain(site.base..).enumerate() {
                    let Parameter { symbol, span, .. } = text.scope.functions[index].parameters[position];
                    text.scope.bind(symbol, span, argument.meaning, mark)?;
                }
                self.schedule([Task::Evaluate(term), Task::Return(call, caller, site)]);
            }
        }
        Ok(())
    }

    /// Ends a call, whose body has left its value.
    pub(super) fn leave(&mut self, call: Call, caller: Caller, site: Site) -> Result<()> {
        let result = self.last();
        let function = &mut self.text.scope.functions[call.function];
        self.elaborator.expect(&result, function.sort)?;
        if let Body::Defined { running, .. } = &mut function.body {
            *running = false;
        }
        self.text.scope.names.leave(caller);
        self.text.results.insert(call, result.meaning);
        self.finish(site, result.meaning);
        Ok(())
    }

    /// Evaluates a function of the spec within the spec's own text, from which nothing leads back to the controller.
    pub(super) fn call_spec(&mut self, function: usize, site: Site) -> Result<()> {
        let spec = self.spec.take().expect("the function was found in the spec");
        let arguments = &self.text.operands[site.base..];
        check_arguments(&mut self.elaborator, &spec.scope.functions[function].parameters, arguments, site)?;
        let arguments: Vec<Meaning> = arguments.iter().map(|argument| argument.meaning).collect();
        let controller = self.switch_to(spec);
        let result = self.call(function, &arguments);
        self.spec = Some(self.switch_to(controller));
        self.finish(site, result?.meaning);
        Ok(())
    }

    /// Makes `text` the one that is evaluated and blamed, and gives the one that was.
    fn switch_to(&mut self, text: Text<'a>) -> Text<'a> {
        (self.elaborator.source, self.elaborator.at) = (text.tree.source, Span::default());
        std::mem::replace(&mut self.text, text)
    }
}

fn check_arguments(elaborator: &mut Elaborator, wanted: &[Parameter], arguments: &[Operand], site: Site) -> Result<()> {
    elaborator.at = site.span;
    elaborator.check_arity(arguments.len(), (wanted.len(), wanted.len()))?;
    arguments.iter().zip(wanted).try_for_each(|(argument, parameter)| elaborator.expect(argument, parameter.sort))
}
