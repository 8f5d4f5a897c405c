//! Running to a goal. A run is deterministic, so going to any step is a replay from the start.

use std::io::{self, Read, Write};
use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::offsets::{Offsets, Range};
use super::{Answer, Program};
use crate::dialect::picture::Panel;
use crate::dialect::{Dialect, textpcg};
use crate::document::{Document, StateSlot};
use crate::limit::Limit;
use crate::options::{Engine, Markup, RunOptions};
use crate::runtime::{Ending, Host, MemoryFiles, Observer, Outcome};
use crate::source::Span;

#[derive(Deserialize)]
pub(super) struct Request {
    #[serde(flatten)]
    program: Program,
    options: Options,
    input: String,
    typing: Typing,
    /// Print at once and in colour, as on a terminal.
    live: bool,
    goal: Goal,
}

/// The keys of a case's `.toml` that bear on a run.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub(super) struct Options {
    seed: Option<u64>,
    repeat: Option<u64>,
    max_steps: Option<u64>,
    halt_on_eof: bool,
    values: bool,
    /// A file's name in a case, and that file's text in a request.
    world: Option<String>,
}

/// Whether a person types the input, and whether they may type more.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Typing {
    No,
    Open,
    Closed,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Goal {
    End,
    /// The state after this many steps.
    Step(u64),
    /// The first step that starts on one of these lines, once `after` steps are done.
    Breakpoint {
        after: u64,
        lines: Vec<Range>,
    },
}

type Print<'a> = &'a dyn Fn(&[u8]);

pub(super) fn run(request: &Request, print: Print<'_>) -> Answer {
    let offsets = Offsets::new(&request.program.text);
    let document = match (request.program.parse(), &request.goal) {
        // The editor shows the limit already, and nobody has asked for a run yet.
        (Err(_), Goal::Step(0)) => Document::parse("", Dialect::PokePl).map_err(|limit| limit.to_string())?,
        (parsed, _) => parsed?,
    };
    let replay =
        |pause, breakpoints, print| Replay { request, document: &document, pause, breakpoints, print }.run();
    let quiet: Print<'_> = &|_| {};
    let (mut pause, mut breakpoints) = (None, None);
    match &request.goal {
        Goal::End => {}
        Goal::Step(step) => pause = Some(*step),
        Goal::Breakpoint { after, lines } => {
            let in_bytes = |line: &Range| Span::new(offsets.in_bytes(line.from), offsets.in_bytes(line.to));
            breakpoints = Some(Breakpoints { after: *after, lines: lines.iter().map(in_bytes).collect() });
        }
    }
    let (mut outcome, mut picture) = replay(pause, breakpoints, print)?;
    let is_paused = outcome.ending == Ending::Limit(Limit::Steps) && Some(outcome.steps) == pause
        || outcome.ending == Ending::Interrupted;
    let is_reading = outcome.ending == Ending::Io(io::ErrorKind::WouldBlock);
    if is_paused {
        outcome.errors.diagnostics.pop();
    }
    let steps = outcome.steps - u64::from(is_reading);
    if steps > 0 && (is_paused || pause.is_some()) {
        mark_changes(&mut picture, &replay(Some(steps - 1), None, quiet)?.1);
    }
    Ok(json!({
        "status": if is_paused { "paused" } else if is_reading { "reading" } else { "ended" },
        "exit": outcome.ending.exit_code(),
        "steps": steps,
        "place": outcome.place.map(|place| offsets.range(place)),
        "errors": outcome.errors.diagnostics.iter().map(|error| offsets.finding(error)).collect::<Value>(),
        "picture": picture,
    }))
}

fn mark_changes(panels: &mut [Panel], earlier: &[Panel]) {
    for (index, panel) in panels.iter_mut().enumerate() {
        let earlier = earlier.get(index).map_or(&[][..], |panel| &panel.items);
        for item in &mut panel.items {
            let before = earlier.iter().find(|before| before.name == item.name);
            item.changed =
                before.is_none_or(|before| before.value != item.value || (item.active && !before.active));
        }
    }
}

struct Replay<'a> {
    request: &'a Request,
    document: &'a Document<'a>,
    pause: Option<u64>,
    breakpoints: Option<Breakpoints>,
    print: Print<'a>,
}

struct Breakpoints {
    after: u64,
    lines: Vec<Span>,
}

impl Replay<'_> {
    fn run(self) -> Result<(Outcome, Vec<Panel>), String> {
        let Request { options, input, typing, live, .. } = self.request;
        let run_options = RunOptions {
            engine: Engine::Reference,
            seed: options.seed,
            repeat: options.repeat.unwrap_or(1),
            max_steps: [self.pause, options.max_steps].into_iter().flatten().min(),
            halt_on_eof: options.halt_on_eof,
            values: options.values,
            markup: if *live { Markup::Ansi } else { Markup::Raw },
            ..RunOptions::default()
        };
        let world = options.world.as_deref().filter(|_| self.document.dialect() == Dialect::TextPcg);
        let mut world = world.map(textpcg::State::from_toml).transpose().map_err(world_problem)?;
        let host = Host {
            input: &mut Input { unread: input.as_bytes(), typing: *typing, echo: self.print },
            output: &mut Output(self.print),
            errors: &mut Output(if *live { self.print } else { &|_| {} }),
            files: &mut MemoryFiles::default(),
            input_is_terminal: false,
            output_is_terminal: *live,
            stop_requested: &AtomicBool::new(false),
            observer: Some(&mut Watcher { steps: 0, breakpoints: self.breakpoints, print: self.print }),
        };
        let mut picture = Vec::new();
        let start = world.as_mut().map(|world| world as &mut dyn std::any::Any);
        let outcome = self.document.run_on(
            host,
            &run_options,
            StateSlot::Drawn { start, picture: &mut picture },
            crate::vm::DRIVER,
        );
        Ok((outcome, picture))
    }
}

fn world_problem(error: textpcg::WorldError) -> String {
    match error {
        textpcg::WorldError::NotToml(error) => format!("The world is not valid: {error}"),
        textpcg::WorldError::Content(_, problem) => format!("The world is not valid: {problem}"),
    }
}

struct Watcher<'a> {
    steps: u64,
    breakpoints: Option<Breakpoints>,
    print: Print<'a>,
}

impl Observer for Watcher<'_> {
    fn started(&mut self, _: Span) {
        const STEPS_BETWEEN_CALLS: u64 = 1 << 14;
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_CALLS) {
            (self.print)(&[]);
        }
    }

    fn stops_before(&self, step: Span) -> bool {
        self.breakpoints.as_ref().is_some_and(|Breakpoints { after, lines }| {
            self.steps > *after && lines.iter().any(|line| line.touches(step.start))
        })
    }
}

/// Hands over a line at a time, so that typed input shows in the output where it was read.
struct Input<'a> {
    unread: &'a [u8],
    typing: Typing,
    echo: Print<'a>,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() && self.typing == Typing::Open {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        let line = memchr::memchr(b'\n', self.unread).map_or(self.unread.len(), |end| end + 1);
        let length = line.min(buffer.len());
        self.unread.read_exact(&mut buffer[..length])?;
        if self.typing != Typing::No {
            (self.echo)(&buffer[..length]);
        }
        Ok(length)
    }
}

struct Output<'a>(Print<'a>);

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.0)(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
