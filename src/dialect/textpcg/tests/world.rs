use crate::dialect::textpcg::fault::Error;
use crate::dialect::textpcg::value::Value;
use crate::dialect::textpcg::variables::{Owner, Variable};
use crate::dialect::textpcg::{State, WorldError};
use crate::runtime::{Random, Text};

#[test]
fn the_default_world_is_what_an_empty_file_gives() {
    assert_eq!(State::from_toml("").unwrap(), State::default());
    insta::assert_snapshot!(State::default().to_toml());
}

#[test]
fn every_value_survives_saving() {
    let mut random = Random::new(Some(1));
    let edges = [f32::MAX, f32::MIN_POSITIVE, -0.0, 1e-45, 7.038_531e-26, 1e16];
    let floats = (0..2000).map(|_| f32::from_bits(random.up_to(u32::MAX.into()) as u32)).chain(edges);
    let awkward: String = ('\0'..'\u{200}').chain("\r\n'''\"\"\"\u{2028}\u{feff}🦀\\".chars()).collect();
    let text = Value::Text(Text::literal(awkward));
    let others = [Value::Int(i32::MIN), Value::Bool(false), Value::Error(Error::EARLIER), text.clone()];
    let mut world = State::default();
    world
        .registers
        .extend((-2..).zip(floats.filter(|float| float.is_finite()).map(Value::Float).chain(others)));
    world.add_object(State::initial_record(Owner::Iterator));
    Variable::named("object_iterator.name").unwrap().set(&mut world, Some(2), text).unwrap();
    let loaded = State::from_toml(&world.to_toml()).unwrap();
    assert_eq!(loaded, world);
    assert_eq!(loaded.to_toml(), world.to_toml());
}

#[test]
fn a_wrong_or_unknown_field_is_pointed_at() {
    for (text, culprit, problem) in [
        ("future = 1\nversion = 2", "2", "this release reads only worlds of version 1"),
        ("version = '1'", "'1'", "the version is a whole number with no quotes: `version = 1`"),
        ("[Player]", "Player", "there is no key `Player` here; did you mean player?"),
        ("[caller]\nvisible = 1\nattack = true", "1", "`visible` holds a boolean, not an integer"),
        ("[[objects]]\nattack = 0x80000000", "0x80000000", "this does not fit a 32-bit integer"),
        ("[player]\nhit_chance = nan", "nan", "this is not a finite 32-bit float"),
        ("main_text = { error = true }", "{ error = true }", "`main_text` holds a string, not Error"),
        (
            "[combat]\nplayer_position = 'back'",
            "'back'",
            r#"`player_position` is "left", "right", "front" or "far_front""#,
        ),
        ("[combat]\nrounds = 3", "3", "`rounds` is true or false, with no quotes"),
        (
            "[caller]\nhandle = 3",
            "handle",
            "an object's `handle` cannot be given; it follows from the order of the objects",
        ),
        ("player = 3", "3", "this must be a section that starts with `[player]`"),
        ("[objects]", "[objects]", "this must be a section that starts with `[[objects]]`"),
        ("[registers]\ngold = 1", "gold", "`gold` is no register; a line here looks like `0 = 5`"),
        ("[registers]\n1 = 1\n01 = 2", "01", "register 1 is given twice"),
    ] {
        let Err(WorldError::Content(span, found)) = State::from_toml(text) else { panic!("{text}") };
        assert_eq!((&text[span.range()], found.as_str()), (culprit, problem));
    }
}
