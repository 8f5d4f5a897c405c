use super::Fix;

/// One kind of finding, with its page of the manual.
///
/// Dialects that find the same kind of fault each declare a rule of the same name, so that one
/// setting covers them all.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    /// Kebab-case, and stable: users write it in configuration and comments.
    pub(crate) name: &'static str,
    pub(crate) category: Category,
    pub(crate) fixes: Fixes,
    /// One line on what it finds.
    pub(crate) summary: &'static str,
    /// Markdown on why that does harm.
    pub(crate) harm: &'static str,
    /// Absent only where no text can show the fault.
    pub(crate) example: Option<Example>,
}

/// Which kinds of fix a rule offers. Debug builds hold every finding to this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixes {
    None,
    Safe,
    Unsafe,
    /// Both kinds. The text completes the sentence "A fix is safe if …".
    SafeIf(&'static str),
}

impl Fixes {
    /// For a rule whose fixes come from `Message::respell`.
    pub(crate) const RESPELLING: Self = Self::SafeIf("it mends a [plain typo](#fixes)");

    pub(super) fn allows(self, fix: &Fix) -> bool {
        match self {
            Self::None => false,
            Self::Safe => fix.is_safe(),
            Self::Unsafe => !fix.is_safe(),
            Self::SafeIf(_) => true,
        }
    }
}

/// Two whole programs. Under `--strict`, and `--portable` if the rule needs it, `bad` breaks the rule and `good` gets no finding at all.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Example {
    pub(crate) bad: &'static str,
    pub(crate) good: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    /// The text does not parse. It can be neither run nor formatted.
    Syntax,
    /// It parses but has no meaning. It can be formatted, not run.
    Invalid,
    /// A rule of the game: a warning, or invalid under `--strict`.
    GameRule,
    /// Worked out by the checker. Never stops a run.
    Analysis,
    /// The dialect's original implementation refuses it or runs it otherwise. Only under `--portable`.
    Portability,
    /// Ended a run.
    Runtime,
    /// A limit was reached.
    Limit,
}

impl Category {
    /// Whether configuration or a comment may silence it.
    pub(crate) fn is_optional(self) -> bool {
        matches!(self, Self::GameRule | Self::Analysis | Self::Portability)
    }
}

/// The rules that belong to no dialect.
pub(crate) mod general {
    use super::{Category, Fixes, Rule};

    pub(crate) static ALL: &[&Rule] = &[
        &LEGACY_ENCODING,
        &UNSUPPORTED_ENCODING,
        &BINARY_FILE,
        &BAD_PASTE,
        &INVALID_ALLOW,
        &UNUSED_ALLOW,
        &RUNTIME_ERROR,
        &LIMIT_REACHED,
    ];

    pub(crate) static LEGACY_ENCODING: Rule = Rule {
        name: "legacy-encoding",
        category: Category::Analysis,
        fixes: Fixes::None,
        summary: "The file is neither UTF-8 nor UTF-16, and was read as Windows-1252.",
        harm: "Windows-1252 is a guess. If the file has another code page, its accented letters are misread. Save it as UTF-8.",
        example: None,
    };

    pub(crate) static UNSUPPORTED_ENCODING: Rule = Rule {
        name: "unsupported-encoding",
        category: Category::Syntax,
        fixes: Fixes::None,
        summary: "The file is neither UTF-8 nor UTF-16, and the dialect needs Unicode.",
        harm: "Windows-1252 cannot hold PaRappa's buttons, so no reading of the file gives the program that was meant. Save it as UTF-8.",
        example: None,
    };

    pub(crate) static BINARY_FILE: Rule = Rule {
        name: "binary-file",
        category: Category::Syntax,
        fixes: Fixes::None,
        summary: "The file holds binary data, not text.",
        harm: "It may be an image, an archive or a word processor's document. Save the program as plain text.",
        example: None,
    };

    pub(crate) static BAD_PASTE: Rule = Rule {
        name: "bad-paste",
        category: Category::Syntax,
        fixes: Fixes::SafeIf("it replaces HTML entities, and the program is valid afterwards"),
        summary: "Copying and pasting damaged the program, or left it unclear where the program is.",
        harm: "The text has several code fences or half of one, marks on only some lines, a title that is no comment, \
               a wrapped line or an HTML entity. The errors that follow from this are not shown. \
               [Input](input.md#pasted-programs) lists the wrappings that the tools read.",
        example: None,
    };

    pub(crate) static INVALID_ALLOW: Rule = Rule {
        name: "invalid-allow",
        category: Category::Analysis,
        fixes: Fixes::Unsafe,
        summary: "An `allow` comment is malformed, or names a rule that does not exist or cannot be silenced.",
        harm: "It does not silence what its author meant. The form is `pokecheck: allow rule-name, other-rule`, and then any reason.",
        example: None,
    };

    pub(crate) static UNUSED_ALLOW: Rule = Rule {
        name: "unused-allow",
        category: Category::Analysis,
        fixes: Fixes::None,
        summary: "An `allow` comment names a rule that was checked, but finds nothing there.",
        harm: "The comment is out of date or on the wrong line, and it would hide a later mistake.",
        example: None,
    };

    pub(crate) static RUNTIME_ERROR: Rule = Rule {
        name: "runtime-error",
        category: Category::Runtime,
        fixes: Fixes::None,
        summary: "An operation failed during a run.",
        harm: "`pokerun` exits with 1. What the program printed before is kept.",
        example: None,
    };

    pub(crate) static LIMIT_REACHED: Rule = Rule {
        name: "limit-reached",
        category: Category::Limit,
        fixes: Fixes::None,
        summary: "A source or a run reached one of the limits.",
        harm: "The tool exits with 3, and the message names the limit.",
        example: None,
    };
}
