//! A program that uses the whole public API, with each type written out.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::Path;

use pokekit::{
    CheckOptions, Diagnostic, Dialect, Document, Edit, Ending, Engine, Fix, FormatError, FormatOptions,
    Limit, Outcome, Report, RunOptions, Severity, Source, SourceError, Span, UnknownDialect,
};

use crate::programs::{ECHO, ENDLESS, MESSY, MISSPELT, TIDY, UNPARSABLE, WASTEFUL};

fn parse(text: &str) -> Document<'_> {
    let parsed: Result<Document<'_>, Box<Diagnostic>> = Document::parse(text, Dialect::PokePl);
    parsed.unwrap()
}

/// The traits that each type implements. This only has to compile.
const _: () = {
    const fn value<T: Clone + Debug + Eq + Send + Sync>() {}
    const fn default<T: Clone + Debug + Eq + Send + Sync + Default>() {}
    const fn copy<T: Copy + Debug + Eq + Send + Sync>() {}
    const fn hash<T: Hash>() {}
    const fn ordered<T: Ord>() {}
    const fn display<T: Display>() {}
    const fn error<T: Clone + Eq + Error + Send + Sync>() {}
    const fn shared<T: Clone + Debug + Send + Sync>() {}

    let _ = (value::<Edit>, value::<Fix>, value::<Outcome>, shared::<Source>);
    let _ = (default::<CheckOptions>, default::<FormatOptions>, default::<RunOptions>);
    let _ = (default::<Report>, default::<Engine>, default::<Span>);
    let _ = (copy::<Dialect>, copy::<Ending>, copy::<Engine>, copy::<Limit>, copy::<Severity>, copy::<Span>);
    let _ = (hash::<Dialect>, hash::<Ending>, hash::<Limit>, hash::<Span>);
    let _ = (ordered::<Dialect>, ordered::<Severity>, ordered::<Span>, display::<Dialect>, display::<Limit>);
    let _ = (error::<Diagnostic>, error::<FormatError>, error::<SourceError>, error::<UnknownDialect>);
};

#[test]
fn dialects() {
    for (dialect, name) in [
        (Dialect::PokeBattle, "pokebattle"),
        (Dialect::PokeLang, "pokelang"),
        (Dialect::PokeLangDraft, "pokelang-draft"),
        (Dialect::PokePl, "pokepl"),
        (Dialect::PaRappa, "parappa"),
        (Dialect::TextPcg, "textpcg"),
    ] {
        assert!(Dialect::ALL.contains(&dialect));
        assert_eq!((dialect.name(), dialect.to_string().as_str(), name.parse()), (name, name, Ok(dialect)));
    }
    let unknown: UnknownDialect = "cobol".parse::<Dialect>().unwrap_err();
    assert!(unknown.to_string().contains("cobol"));
    assert_eq!(Dialect::detect(TIDY, None), Some(Dialect::PokePl));
    assert_eq!(Dialect::detect("", Some(Path::new("a.tpcg"))), Some(Dialect::TextPcg));
}

#[test]
fn sources() {
    let source = Source::decode(b"~caf\xe9\n".to_vec()).unwrap();
    assert_eq!((source.text(), source.encode("é")), ("~café\n", Ok(vec![0xe9])));
    assert_eq!(source.encode("♀"), Err(SourceError::Unencodable('♀')));
    let report = Document::parse_source(&source, Dialect::PokePl).unwrap().check(&CheckOptions::default());
    assert_eq!(report.diagnostics[0].rule(), "legacy-encoding");

    let cut_short = Source::decode(b"\xff\xfea\0b".to_vec()).unwrap_err();
    assert_eq!(cut_short, SourceError::Damaged { encoding: "UTF-16", offset: 4 });
    for error in [SourceError::TooLarge, SourceError::OutOfMemory] {
        assert_ne!(error.to_string(), "");
    }
}

#[test]
fn documents() {
    let document = parse(MESSY);
    assert_eq!((document.text(), document.dialect()), (MESSY, Dialect::PokePl));
    assert_eq!(document.tokens().map(|token: Span| &MESSY[token.range()]).collect::<String>(), MESSY);
    assert_ne!(format!("{document:?}"), "");
    let range: Range<usize> = Span::from(1..3).range();
    assert_eq!(range, 1..3);
}

#[test]
fn formatting() {
    let mut options = FormatOptions::default();
    assert_eq!(parse(MESSY).format(&options), Ok(TIDY.to_owned()));
    (options.canonical, options.annotate, options.line_width) = (true, false, Some(80_u16));
    assert_eq!(parse(&format!("~ Hello\n{MESSY}")).format(&options), Ok(TIDY.to_owned()));

    let Err(FormatError::Syntax(report)) = parse(UNPARSABLE).format(&options) else { panic!() };
    assert!(!report.is_empty());
    for error in
        [FormatError::Limit(Limit::SourceSize), FormatError::ChangedProgram, FormatError::ChangedComments]
    {
        assert_ne!(error.to_string(), "");
    }
}

#[test]
fn checking() {
    let mut options = CheckOptions::default();
    let report: Report = parse(MISSPELT).check(&options);
    assert_eq!((report.len(), report.omitted), (1_usize, 0_usize));
    let found: &Diagnostic = &report.diagnostics[0];
    let rule: &'static str = found.rule();
    assert_eq!((rule, found.severity()), ("unknown-name", Severity::Error));
    assert_eq!(&MISSPELT[found.span().range()], "MEWW");
    assert!(found.message().contains("MEWW") && found.help().is_some_and(|help: &str| help.contains("MEW")));
    assert!(found.render("a.ppl", MISSPELT).contains("a.ppl:3:1"));

    let fix: &Fix = &found.fixes()[0];
    let _: bool = fix.is_certain();
    let edit: &Edit = &fix.edits()[0];
    assert!(fix.title().contains("MEW"));
    assert_eq!((edit.span, &edit.text), (found.span(), &"MEW".to_owned()));

    let is_warning = match parse(WASTEFUL).check(&options).diagnostics[0].severity() {
        Severity::Warning => true,
        Severity::Error => false,
    };
    assert!(is_warning && Severity::Warning < Severity::Error);
    (options.strict, options.ignore) = (true, vec!["unused-value".to_owned()]);
    assert!(parse(WASTEFUL).check(&options).is_empty());
}

#[test]
fn running() {
    let mut options = RunOptions::default();
    (options.strict, options.no_stack, options.values) = (true, false, false);
    (options.max_steps, options.seed, options.repeat) = (Some(9_u64), Some(1_u64), 1_u64);
    options.halt_on_eof = true;
    for engine in [Engine::Reference, Engine::Optimized] {
        options.engine = engine;
        let Outcome { output, ending, place, errors, steps, state, .. } = parse(ECHO).run(b"hi\n", &options);
        assert_eq!((output, ending, steps), (b"hi\n".to_vec(), Ending::Finished, 3_u64));
        assert_eq!((place, errors), (None::<Span>, Report::default()));
        assert_ne!(state, Vec::<(String, String)>::new());

        let ending = |text: &str| parse(text).run(b"", &options).ending;
        assert_eq!(ending(ECHO), Ending::EndOfInput);
        assert_eq!(ending(MISSPELT), Ending::Invalid);
        assert_eq!(ending("WILD MEW APPEARED\nMEW USED GROWL\n"), Ending::Failed);
        assert_eq!(ending(ENDLESS), Ending::Limit(Limit::Steps));
    }
    let endings =
        [Ending::Finished, Ending::Failed, Ending::Io(ErrorKind::Other), Ending::Limit(Limit::Steps)];
    assert_eq!(endings.map(Ending::exit_code), [0_u8, 1, 2, 3]);
}

#[test]
fn limits() {
    for limit in [
        Limit::SourceSize,
        Limit::Nesting,
        Limit::Steps,
        Limit::CallDepth,
        Limit::StackHeight,
        Limit::DictionarySize,
        Limit::IntegerSize,
        Limit::StringSize,
        Limit::ArraySize,
        Limit::Memory,
        Limit::OutputSize,
        Limit::SystemMemory,
    ] {
        assert!(limit.to_string().contains("limit"), "{limit:?}");
    }
}
