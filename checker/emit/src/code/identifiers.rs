//! Any name as an identifier that is safe and distinct in both C and Rust, and as text that cannot end a comment.

use pfns_kernel::{Certificate, Role, TermId};
use pfns_terms::arrays::{self, Declaration};
use rustc_hash::{FxHashMap, FxHashSet};

/// With a suffix, this stays within the 63 characters that C99 tells apart.
const LONGEST: usize = 48;

/// The lower-case keywords of C (to C23), C++ and Rust, and the lower-case macros of C's headers and compilers.
const RESERVED: &str = "abstract alignas alignof and and_eq as asm assert async auto await become bitand bitor bool \
    box break case catch char char16_t char32_t char8_t class co_await co_return co_yield compl complex concept const \
    const_cast consteval constexpr constinit continue crate decltype default delete do double dyn dynamic_cast else \
    enum errno explicit export extern false final float fn for friend gen goto i386 if imaginary impl in inline int \
    let linux long loop macro match math_errhandling mips mod move mut mutable namespace new noexcept noreturn not \
    not_eq nullptr operator or or_eq override priv private protected pub public ref register reinterpret_cast \
    requires restrict return self short signed sizeof sparc static static_assert static_cast stderr stdin stdout \
    struct sun super switch template this thread_local throw trait true try type typedef typeid typename typeof \
    typeof_unqual union unix unsafe unsigned unsized use using virtual void volatile wchar_t where while xor xor_eq \
    yield";

/// An input or an output, or an array of them, as a member of a struct.
pub(super) struct Member<'a> {
    pub declaration: Declaration<'a>,
    pub identifier: String,
    /// The spec's name, escaped for a comment.
    pub name: String,
}

/// The declarations of one role, in order. A name that is a safe identifier stays as it is.
///
/// An array whose elements do not all `go_together` is taken apart.
pub(super) fn members<'a>(
    certificate: &'a Certificate,
    role: Role,
    go_together: impl Fn(TermId, TermId) -> bool,
) -> Vec<Member<'a>> {
    let mut declarations = arrays::declarations(&certificate.statement, &certificate.terms);
    declarations.retain(|declaration| declaration.role == role);
    let parts = |whole: Declaration<'a>| {
        if whole.elements().all(|element| go_together(whole.first, element)) {
            return vec![whole];
        }
        let single = |element: TermId| {
            let mut single = whole.clone();
            (single.name, single.first) = (&certificate.statement.variables[element.index()].name, element);
            single.shape.clear();
            single
        };
        whole.elements().map(single).collect()
    };
    let declarations: Vec<Declaration> = declarations.into_iter().flat_map(parts).collect();
    let names = declarations.iter().map(|declaration| declaration.name);
    let mut taken: FxHashSet<String> = names.filter(|&name| identifier(name) == name).map(String::from).collect();
    let mut suffixes: FxHashMap<String, usize> = FxHashMap::default();
    let mut members = Vec::new();
    for declaration in declarations {
        let stem = identifier(declaration.name);
        let mut identifier = stem.clone();
        while stem != declaration.name && !taken.insert(identifier.clone()) {
            let suffix = suffixes.entry(stem.clone()).or_insert(1);
            *suffix += 1;
            identifier = format!("{}_{suffix}", stem.trim_end_matches('_'));
        }
        members.push(Member { identifier, name: escaped(declaration.name), declaration });
    }
    members
}

/// Lower-case ASCII words joined by single underscores, so no upper-case macro or reserved pattern can match.
pub(super) fn identifier(name: &str) -> String {
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_ascii_lowercase().to_string(),
        _ if c.is_ascii() => "_".into(),
        _ => format!("_u{:04x}_", u32::from(c)),
    };
    let spelled: String = name.chars().map(spell).collect();
    let mut words: Vec<&str> = spelled.split('_').filter(|word| !word.is_empty()).collect();
    if !words.first().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_lowercase())) {
        words.insert(0, "v");
    }
    let joined = words.join("_");
    let stem = joined[..joined.len().min(LONGEST)].trim_end_matches('_');
    if RESERVED.split(' ').any(|word| word == stem) { format!("{stem}_") } else { stem.into() }
}

/// Printable ASCII with no `*`, `/`, `\`, `?` or backtick: it ends no comment, joins no lines and makes no trigraph.
fn escaped(name: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || " _.-+!$%&#@~^=<>:;,'()[]".contains(c);
    name.chars().map(|c| if plain(c) { c.to_string() } else { format!("{{U+{:04X}}}", u32::from(c)) }).collect()
}
