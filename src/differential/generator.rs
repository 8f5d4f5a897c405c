//! Each dialect's [`Generate`], behind one type.

use crate::dialect::generate::{Candidates, Choices, Generate, Law, Sample, Vocabulary, common};
use crate::dialect::{Dialect, Language, Task};
use crate::document::Parsed;
use crate::runtime::Outcome;
use crate::source::Encoding;

pub(super) trait Generator {
    fn vocabulary(&self) -> Vocabulary;
    fn sample(&self, choices: &mut Choices<'_>) -> Sample;
    fn law(&self, choices: &mut Choices<'_>) -> Law;
    /// `None` for an invalid program.
    fn read<'t>(&self, text: &'t str) -> Option<Box<dyn ValidProgram + 't>>;
}

pub(super) trait ValidProgram {
    fn constructs(&self, outcome: &Outcome) -> Vec<&'static str>;
    fn smaller_programs(&self) -> Candidates;
    fn short_form(&self) -> Option<(&'static str, String)>;
}

pub(super) fn generator(dialect: Dialect) -> Box<dyn Generator> {
    struct Erase;
    impl Task for Erase {
        type Output = Box<dyn Generator>;

        fn perform<L: Language>(self, language: L) -> Self::Output {
            Box::new(language)
        }
    }
    dialect.perform(Erase)
}

impl<L: Language> Generator for L {
    fn vocabulary(&self) -> Vocabulary {
        Generate::vocabulary(*self)
    }

    fn sample(&self, choices: &mut Choices<'_>) -> Sample {
        self.generate(choices)
    }

    fn law(&self, choices: &mut Choices<'_>) -> Law {
        Generate::law(*self, choices)
    }

    fn read<'t>(&self, text: &'t str) -> Option<Box<dyn ValidProgram + 't>> {
        let parsed = Parsed::new(*self, text, Encoding::Utf8).ok()?;
        let program = parsed.with_stack(|| parsed.valid_program(false)).ok()?;
        Some(Box::new((parsed, program)))
    }
}

impl<L: Language> ValidProgram for (Parsed<'_, L>, L::Program) {
    fn constructs(&self, outcome: &Outcome) -> Vec<&'static str> {
        let (parsed, program) = self;
        parsed.with_stack(|| {
            let mut constructs = parsed.language.constructs_in(&parsed.tree, program, outcome);
            constructs.extend(parsed.valid_program(true).is_err().then_some(common::BROKEN_GAME_RULE));
            constructs
        })
    }

    fn smaller_programs(&self) -> Candidates {
        self.0.language.smaller_programs(&self.1)
    }

    fn short_form(&self) -> Option<(&'static str, String)> {
        self.0.language.short_form(&self.1)
    }
}
