//! Finds the node that is the contract, and which of its parameters are the environment's.

use super::streams::Player;
use super::tree::{Body, Definition, Dialect, Node, Program, Variable};
use crate::elaborator::Elaborator;
use crate::error::Result;
use crate::source::Source;
use rustc_hash::FxHashSet;

pub(super) struct Subject<'a> {
    pub node: &'a Node<'a>,
    /// What it assumes and requires. An imported node may have none.
    pub body: Option<&'a Body<'a>>,
    pub ports: Vec<(&'a Variable<'a>, Player)>,
    /// The results that its equations define.
    pub results: &'a [Variable<'a>],
}

pub(super) fn subject<'a>(program: &'a Program<'a>, elaborator: &mut Elaborator) -> Result<Subject<'a>> {
    let as_node = |definition: &'a Definition| if let Definition::Node(node) = definition { Some(node) } else { None };
    let nodes: Vec<&Node> = program.items.iter().map(|item| &item.definition).filter_map(as_node).collect();
    let subject = match program.dialect {
        Dialect::JKind => of_jkind(&nodes, elaborator)?,
        Dialect::Kind2 => of_kind2(&nodes, elaborator)?,
    };
    let others = nodes.iter().filter(|node| node.name.text != subject.node.name.text);
    if let Some(main) = others.filter_map(|node| node.body.as_ref()?.main).next() {
        let predicate = format_args!("has no effect: the contract is that of {}", subject.node.name.text);
        elaborator.warn(elaborator.source.blame(main, predicate));
    }
    Ok(subject)
}

/// The one node that is `chosen`, if any is.
fn only<'a>(nodes: &[&'a Node<'a>], source: &Source, chosen: impl Fn(&Node) -> bool) -> Result<Option<&'a Node<'a>>> {
    let mut found = nodes.iter().filter(|node| chosen(node));
    match (found.next(), found.next()) {
        (Some(first), Some(second)) => {
            let predicate = format_args!("is a second contract, beside {}", first.name.text);
            Err(source.blame(second.name.span, predicate).help("keep one contract in a file"))
        }
        (first, _) => Ok(first.copied()),
    }
}

fn of_jkind<'a>(nodes: &[&'a Node<'a>], elaborator: &mut Elaborator) -> Result<Subject<'a>> {
    let source = elaborator.source;
    let node = only(nodes, source, |node| node.body.as_ref().is_some_and(|body| body.environment.is_some()))?;
    let node = node.ok_or_else(|| source.whole("`--%REALIZABLE` stands in no node"))?;
    let listed = || node.body.iter().flat_map(|body| body.environment.iter().flatten());
    let inputs: FxHashSet<&str> = node.inputs.iter().map(|input| input.name.text).collect();
    if let Some(stranger) = listed().find(|name| !inputs.contains(name.text)) {
        let warning = source.blame(stranger.span, format_args!("is not an input of {}", node.name.text));
        elaborator.warn(warning.help("it is left out, as in JKind; each input that is not listed is the controller's"));
    }
    let environment: FxHashSet<&str> = listed().map(|name| name.text).collect();
    let player =
        |input: &Variable| if environment.contains(input.name.text) { Player::Environment } else { Player::Controller };
    let ports = node.inputs.iter().map(|input| (input, player(input))).collect();
    Ok(Subject { node, body: node.body.as_ref(), ports, results: &node.outputs })
}

fn of_kind2<'a>(nodes: &[&'a Node<'a>], elaborator: &mut Elaborator) -> Result<Subject<'a>> {
    let source = elaborator.source;
    let preferences: [fn(&Node) -> bool; 4] = [
        |node| node.contract.is_some() && node.body.is_none(),
        |node| node.contract.is_some() && node.body.as_ref().is_some_and(|body| body.main.is_some()),
        |node| node.contract.is_some(),
        |node| node.body.is_none(),
    ];
    let node =
        preferences.into_iter().find_map(|chosen| only(nodes, source, chosen).transpose()).ok_or_else(|| {
            let help =
                "list the environment's inputs after `--%REALIZABLE`, or give an imported node a `(*@contract … *)`";
            source.whole("no node is a contract").help(help)
        })??;
    if node.body.is_some() {
        elaborator.warn(source.blame(node.name.span, "is read by its contract alone; its body is left out"));
    } else if node.contract.is_none() {
        elaborator.warn(source.blame(node.name.span, "has no contract, so only its types are required"));
    }
    let inputs = node.inputs.iter().map(|input| (input, Player::Environment));
    let ports = inputs.chain(node.outputs.iter().map(|output| (output, Player::Controller))).collect();
    Ok(Subject { node, body: node.contract.as_ref(), ports, results: &[] })
}
