//! Resolves the names in one command.

use super::Resolver;
use crate::diagnostic::{Fix, Message, near_misses, one_of};
use crate::dialect::pokebattle::cast::Member;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::{Action, Command, Effect, PokemonId, Program, Side};
use crate::dialect::pokebattle::rules;
use crate::dialect::pokebattle::view::{Sentence, Token, Verb};
use crate::dialect::pokebattle::words::plain_number;
use crate::source::{Span, abridge};

/// Who can stand in a place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Trainer,
    Pokemon,
    Either,
}

impl<'a, 't> Resolver<'a, 't, '_> {
    /// Adds the command to the program, and tells whose it is.
    pub(super) fn command(&mut self, span: Span, Sentence { subject, verb }: Sentence<'t>) -> Option<Side> {
        let (member, action) = match verb {
            Verb::Use { used, tag } => self.use_of(subject, used, tag),
            Verb::Flinch => {
                let member = self.member(subject, Role::Pokemon, "flinch");
                (member, member.and_then(|member| move_by(member, Effect::Nothing)))
            }
            Verb::RunAway => (self.member(subject, Role::Trainer, "run away"), Some(Action::RunAway)),
            Verb::Jump { number } => {
                (self.member(subject, Role::Trainer, "think about a turn"), self.jump(number))
            }
            Verb::Switch { pokemon } | Verb::SendOut { pokemon } => {
                let trainer = self.member(subject, Role::Trainer, "send out a Pokémon");
                let pokemon = self.own_pokemon(trainer, pokemon);
                if let Verb::SendOut { .. } = verb {
                    let side = trainer?.side;
                    self.program.starters[side.index()] = pokemon.unwrap_or_default();
                    return Some(side);
                }
                (trainer, pokemon.map(Action::Switch))
            }
        };
        let side = member?.side;
        self.program.commands.extend(action.map(|action| Command { span, side, action }));
        Some(side)
    }

    fn use_of(
        &mut self,
        subject: Token<'t>,
        used: Token<'t>,
        tag: Option<Token<'t>>,
    ) -> (Option<&'a Member<'t>>, Option<Action>) {
        let Some((name, usable)) = Usable::named(used.text()) else {
            let member = self.member(subject, Role::Either, "");
            self.findings.report(&rules::UNKNOWN_MOVE, used.span(), || unknown_move(member, used));
            return (member, None);
        };
        let tagged = usable.tagged(tag.map(Token::kind));
        if let (None, Some(tag)) = (tagged, tag) {
            self.findings.report(&rules::MISPLACED_TAG, tag.span(), || {
                let after_bang = tag.previous().map_or(tag.span().start, |bang| bang.span().end);
                Message::new(format!("{name} cannot take a tag"))
                    .label("only a move that deals 2 or 4 damage can")
                    .related(used.span(), format!("this {}", usable.summary()))
                    .fix(Fix::safe_edit("remove the tag", Span::new(after_bang, tag.span().end), ""))
            });
        }
        match tagged.unwrap_or(usable) {
            Usable::Item(level) => {
                (self.member(subject, Role::Trainer, "use an item"), Some(Action::Heal(level)))
            }
            Usable::Move(effect) => {
                let member = self.member(subject, Role::Pokemon, "use a move");
                (member, member.and_then(|member| move_by(member, effect)))
            }
        }
    }

    fn jump(&mut self, number: Token<'t>) -> Option<Action> {
        let target = self.turns.find(plain_number(number.text()));
        if target.is_none() && self.knows_turns {
            self.findings.report(&rules::UNKNOWN_TURN, number.span(), || {
                Message::new(format!("there is no Turn {}", abridge(number.text())))
                    .label("no turn has this number")
                    .help("to end the battle, jump to a last turn that does nothing")
            });
        }
        target.map(|turn| Action::Jump(Program::first_command_of(turn.position)))
    }

    fn own_pokemon(&mut self, trainer: Option<&Member<'t>>, name: Token<'t>) -> Option<PokemonId> {
        let member = self.member(name, Role::Pokemon, "be sent out")?;
        if trainer.is_some_and(|trainer| trainer.side != member.side) && self.knows_trainers {
            let program = &self.program;
            self.findings.report(&rules::WRONG_TEAM, name.span(), || {
                let [owner, other] =
                    [member.side, member.side.other()].map(|side| abridge(program.trainer(side)));
                Message::new(format!("{} is on {owner}'s team", abridge(&member.name)))
                    .label(format!("{other} cannot send it out"))
                    .related(member.span, format!("in {owner}'s roster"))
            });
        }
        member.pokemon
    }

    /// Who `name` is, unless that is in doubt. Only one in the `role` can do the `deed`.
    #[inline]
    fn member(&mut self, name: Token<'t>, role: Role, deed: &str) -> Option<&'a Member<'t>> {
        match self.cast.find(name.text()) {
            Some(member) if member.is_repeated => None,
            Some(member) if role.fits(member) => Some(member),
            Some(member) => {
                self.findings.report(&rules::WRONG_ROLE, name.span(), || {
                    let is = if member.is_trainer() { Role::Trainer } else { Role::Pokemon };
                    Message::new(format!("{} is a {} and cannot {deed}", abridge(&member.name), is.noun()))
                        .label(format!("this needs a {}", role.noun()))
                });
                None
            }
            None => {
                self.unknown_name(name, role);
                None
            }
        }
    }

    #[cold]
    fn unknown_name(&mut self, name: Token<'t>, role: Role) {
        if (role != Role::Pokemon && !self.knows_trainers) || (role != Role::Trainer && !self.knows_pokemon) {
            return;
        }
        let cast = self.cast;
        self.findings.report(&rules::UNKNOWN_NAME, name.span(), || {
            let written = abridge(name.text());
            let message = if cast.alike(name.text()).is_empty() {
                Message::new(format!("no {} is called {written}", role.noun())).label("not in the header")
            } else {
                Message::new(format!("{written} could be several names")).label("they differ only in case")
            };
            message
                .respell(name.span(), name.text(), &cast.suggest(name.text(), |member| role.fits(member)))
                .keeping_words_apart(name.source())
        });
    }
}

impl Role {
    fn fits(self, member: &Member<'_>) -> bool {
        self == Self::Either || (self == Self::Trainer) == member.is_trainer()
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Trainer => "trainer",
            Self::Pokemon => "Pokémon",
            Self::Either => "trainer or Pokémon",
        }
    }
}

fn move_by(member: &Member<'_>, effect: Effect) -> Option<Action> {
    member.pokemon.map(|user| Action::Move { user, effect })
}

fn unknown_move(subject: Option<&Member<'_>>, used: Token<'_>) -> Message {
    let wants_item = subject.map(Member::is_trainer);
    let noun = wants_item.map_or("move or item", |wants_item| if wants_item { "item" } else { "move" });
    let fitting =
        Usable::all().filter(|(_, usable)| wants_item.is_none_or(|wants| wants == usable.is_item()));
    let names: Vec<&str> = fitting.map(|(name, _)| name).collect();
    Message::new(format!("there is no {noun} called {}", abridge(used.text())))
        .label(format!("not a PokéBattle {noun}"))
        .help(format!("choose {}", one_of(&names)))
        .respell(used.span(), used.text(), &near_misses(used.text(), &names))
        .keeping_words_apart(used.source())
}
