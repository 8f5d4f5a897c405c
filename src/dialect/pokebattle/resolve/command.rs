//! Resolves the names in one command.

use super::Resolver;
use super::unknown::Role;
use crate::diagnostic::{Fix, Message, near_misses, one_of};
use crate::dialect::pokebattle::hints::offer_line;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::{Action, Command, Effect, PokemonId, Program, Side};
use crate::dialect::pokebattle::rules;
use crate::dialect::pokebattle::spelling::{Words, plain_number};
use crate::dialect::pokebattle::teams::{Member, Teams};
use crate::dialect::pokebattle::view::{Node, Sentence, Token, Verb};
use crate::pokedex::game_move;
use crate::source::{Span, abridge};

impl<'a, 't> Resolver<'a, 't, '_> {
    /// Adds the command to the program, and returns whose it is.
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
        subject: Node<'t>,
        used: Node<'t>,
        tag: Option<Token<'t>>,
    ) -> (Option<&'a Member<'t>>, Option<Action>) {
        let Some((name, usable)) = Usable::named(used.text()) else {
            let (teams, member) = (self.teams, self.member(subject, Role::Either, ""));
            self.findings.report(&rules::UNKNOWN_MOVE, used.span(), || {
                unknown_move(teams, member, used).keeping_words_apart(self.text)
            });
            return (member, None);
        };
        let tagged = usable.tagged(tag.map(Token::kind));
        if let (None, Some(tag)) = (tagged, tag) {
            let span = tag.span().to(tag.next().unwrap_or(tag).span());
            self.findings.report(&rules::MISPLACED_TAG, span, || {
                let with_bang = Span::new(used.span().end, span.end);
                Message::new(format!("{name} cannot take a tag"))
                    .label("only a move that deals 2 or 4 damage can")
                    .related(used.span(), format!("this {}", usable.summary()))
                    .fix(Fix::unsafe_edit("remove the tag", with_bang, "!"))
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

    fn own_pokemon(&mut self, trainer: Option<&Member<'t>>, name: Node<'t>) -> Option<PokemonId> {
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

    /// The member called `name`, if there is exactly one and it has the `role` that `action` needs.
    #[inline]
    fn member(&mut self, name: Node<'t>, role: Role, action: &str) -> Option<&'a Member<'t>> {
        let teams = self.teams;
        match teams.find(name.text()) {
            Some(member) if member.is_repeated => {}
            Some(member) if role.fits(member) => return Some(member),
            Some(member) => self.findings.report(&rules::WRONG_ROLE, name.span(), || {
                let is = if member.is_trainer() { Role::Trainer } else { Role::Pokemon };
                let trainer = teams.trainer(member.side).filter(|_| role == Role::Trainer);
                Message::new(format!("{} is a {} and cannot {action}", abridge(&member.name), is.noun()))
                    .label(format!("this needs a {}", role.noun()))
                    .help("a Pokémon uses moves and flinches; a trainer uses items, switches, jumps and runs away")
                    .did_you_mean(name.span(), trainer.map(|trainer| &*trainer.name).as_slice())
            }),
            None if role != Role::Pokemon && !self.knows_trainers => {}
            None if role != Role::Trainer && !self.knows_pokemon => {}
            None => self.unknown.push((name, role)),
        }
        None
    }
}

fn move_by(member: &Member<'_>, effect: Effect) -> Option<Action> {
    member.pokemon.map(|user| Action::Move { user, effect })
}

fn unknown_move(teams: &Teams<'_>, subject: Option<&Member<'_>>, used: Node<'_>) -> Message {
    let (written, span) = (used.text(), used.span());
    let wants_item = subject.map(Member::is_trainer);
    let noun = wants_item.map_or("move or item", |wants_item| if wants_item { "item" } else { "move" });
    let fitting =
        Usable::all().filter(|(_, usable)| wants_item.is_none_or(|wants| wants == usable.is_item()));
    let names: Vec<&str> = fitting.map(|(name, _)| name).collect();
    let message = |text: String| {
        Message::new(text)
            .label(format!("not a PokéBattle {noun}"))
            .help(format!("choose {}", one_of(&names)))
    };
    let unknown = message(format!("there is no {noun} called {}", abridge(written)));
    if let Some(real) = game_move(written) {
        // Older games write `ThunderShock`.
        return match Usable::named(real) {
            Some((name, _)) => offer_line(unknown, span, name, true),
            None => message(format!("{real} is a move of the games, but PokéBattle does not have it")),
        };
    }
    let near = near_misses(written, &names);
    match Usable::among(&Words::of(written)) {
        Some((name, _)) if near.is_empty() && names.contains(&name) => unknown.did_you_mean(span, &[name]),
        _ => unknown.respell(span, written, &near).safe_only_if(|_| !teams.has(written)),
    }
}
