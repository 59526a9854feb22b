//! The standard headers, as far as the subset can use them, with the values of GCC on x86-64 Linux.

/// What is defined before the first line.
pub(super) const PREDEFINED: &str = "#define __STDC__ 1\n#define __STDC_VERSION__ 199901L\n";

const NULL: &str = "#define NULL ((void *)0)\ntypedef unsigned long size_t;\n";

const STDBOOL: &str = "#define bool _Bool\n#define true 1\n#define false 0\n#define __bool_true_false_are_defined 1\n";

const STDDEF: &str = "typedef long ptrdiff_t;\n#define offsetof(type, member) __offsetof\n";

const STDLIB: &str = "int abs(int);\nlong labs(long);\nlong long llabs(long long);
#define EXIT_SUCCESS 0\n#define EXIT_FAILURE 1\n#define RAND_MAX 2147483647\n#define MB_CUR_MAX __mb_cur_max\n";

const ASSERT: &str = "#undef assert\n#ifdef NDEBUG\n#define assert(e) ((void)0)\n#else\n#define assert(e) __assert(e)
#endif\n#define static_assert _Static_assert\n";

const LIMITS: &str = "#define CHAR_BIT 8\n#define MB_LEN_MAX 16
#define SCHAR_MIN (-128)\n#define SCHAR_MAX 127\n#define UCHAR_MAX 255\n#define CHAR_MIN (-128)\n#define CHAR_MAX 127
#define SHRT_MIN (-32768)\n#define SHRT_MAX 32767\n#define USHRT_MAX 65535
#define INT_MIN (-2147483647 - 1)\n#define INT_MAX 2147483647\n#define UINT_MAX 4294967295U
#define LONG_MIN (-9223372036854775807L - 1)\n#define LONG_MAX 9223372036854775807L
#define ULONG_MAX 18446744073709551615UL
#define LLONG_MIN (-9223372036854775807LL - 1)\n#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615ULL\n";

/// The macros of `stdio.h`. A program may test for them, and cannot use them.
const STDIO: &str = "BUFSIZ EOF FILENAME_MAX FOPEN_MAX L_tmpnam SEEK_CUR SEEK_END SEEK_SET TMP_MAX stderr stdin stdout";

const STDINT: &str = "#define SIZE_MAX 18446744073709551615UL
#define PTRDIFF_MIN (-9223372036854775807L - 1)\n#define PTRDIFF_MAX 9223372036854775807L
#define SIG_ATOMIC_MIN (-2147483647 - 1)\n#define SIG_ATOMIC_MAX 2147483647
#define WCHAR_MIN (-2147483647 - 1)\n#define WCHAR_MAX 2147483647\n#define WINT_MIN 0U\n#define WINT_MAX 4294967295U
#define INT8_C(c) c\n#define INT16_C(c) c\n#define INT32_C(c) c\n#define INT64_C(c) c ## L\n#define INTMAX_C(c) c ## L
#define UINT8_C(c) c\n#define UINT16_C(c) c\n#define UINT32_C(c) c ## U\n#define UINT64_C(c) c ## UL
#define UINTMAX_C(c) c ## UL\n";

/// The macros that GCC, Clang and glibc add to these headers by default, and which have no reserved name.
const EXTENSIONS: &str = "AIO_PRIO_DELTA_MAX BC_BASE_MAX BC_DIM_MAX BC_SCALE_MAX BC_STRING_MAX BIG_ENDIAN BYTE_ORDER \
    CHARCLASS_NAME_MAX COLL_WEIGHTS_MAX DELAYTIMER_MAX EXPR_NEST_MAX FD_CLR FD_ISSET FD_SET FD_SETSIZE FD_ZERO \
    HOST_NAME_MAX LINE_MAX LITTLE_ENDIAN LOGIN_NAME_MAX LONG_BIT L_ctermid MAX_CANON MAX_INPUT MQ_PRIO_MAX NAME_MAX \
    NFDBITS NGROUPS_MAX PATH_MAX PDP_ENDIAN PIPE_BUF PTHREAD_DESTRUCTOR_ITERATIONS PTHREAD_KEYS_MAX PTHREAD_STACK_MIN \
    P_tmpdir RE_DUP_MAX RTSIG_MAX SEM_VALUE_MAX SSIZE_MAX TTY_NAME_MAX WCONTINUED WEXITED WEXITSTATUS WIFCONTINUED \
    WIFEXITED WIFSIGNALED WIFSTOPPED WNOHANG WNOWAIT WORD_BIT WSTOPPED WSTOPSIG WTERMSIG WUNTRACED XATTR_LIST_MAX \
    XATTR_NAME_MAX XATTR_SIZE_MAX alloca be16toh be32toh be64toh fread_unlocked fwrite_unlocked htobe16 htobe32 \
    htobe64 htole16 htole32 htole64 le16toh le32toh le64toh linux unix va_arg va_copy va_end va_start";

/// The text of a header.
pub(super) fn header(name: &str) -> Option<String> {
    Some(match name {
        "assert.h" => ASSERT.into(),
        "limits.h" => LIMITS.into(),
        "stdbool.h" => STDBOOL.into(),
        "stddef.h" => [NULL, STDDEF].concat(),
        "stdint.h" | "inttypes.h" => stdint(),
        "stdio.h" => STDIO.split(' ').fold(NULL.into(), |text: String, name| format!("{text}#define {name} __stdio\n")),
        "stdlib.h" => [NULL, STDLIB].concat(),
        "string.h" => NULL.into(),
        _ => return None,
    })
}

/// Whether a compiler or its headers may define a macro that is not defined here.
pub(super) fn may_be_predefined(name: &str) -> bool {
    let is_reserved = name.strip_prefix('_').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_lowercase()));
    let format = name.strip_prefix("PRI").or(name.strip_prefix("SCN"));
    let is_format = format.is_some_and(|kind| kind.starts_with(['d', 'i', 'o', 'u', 'x', 'X']));
    name != "__cplusplus" && (is_reserved || is_format || EXTENSIONS.split(' ').any(|word| word == name))
}

/// Whether a name is one such as `_PUMP_H_`, which is reserved, and yet is the file's own.
pub(super) fn is_named_like_a_guard(name: &str) -> bool {
    let name = name.trim_end_matches('_').to_ascii_uppercase();
    ["_H", "_INC", "_INCLUDED", "_DEFINED"].iter().any(|ending| name.ends_with(ending))
}

/// Whether a compiler would have pasted a number into this name.
pub(super) fn is_numbered(name: &str) -> bool {
    name.contains("__LINE__") || name.contains("__COUNTER__")
}

fn stdint() -> String {
    let mut text = String::from(STDINT);
    for bits in [8, 16, 32, 64] {
        text += &integer_types(&format!("{bits}"), bits);
        text += &integer_types(&format!("_least{bits}"), bits);
        text += &integer_types(&format!("_fast{bits}"), if bits == 8 { 8 } else { 64 });
    }
    text + &integer_types("ptr", 64) + &integer_types("max", 64)
}

/// `intNAME_t`, `uintNAME_t` and their limits.
fn integer_types(name: &str, bits: u32) -> String {
    let (base, suffix, unsigned_suffix) = match bits {
        8 => ("char", "", ""),
        16 => ("short", "", ""),
        32 => ("int", "", "U"),
        _ => ("long", "L", "UL"),
    };
    let (upper, all_ones) = (name.to_ascii_uppercase(), u64::MAX >> (64 - bits));
    let max = all_ones / 2;
    format!(
        "typedef signed {base} int{name}_t;\ntypedef unsigned {base} uint{name}_t;
#define INT{upper}_MIN (-{max}{suffix} - 1)\n#define INT{upper}_MAX {max}{suffix}
#define UINT{upper}_MAX {all_ones}{unsigned_suffix}\n"
    )
}
