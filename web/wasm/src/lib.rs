//! The library's playground interface, as JavaScript functions.

use js_sys::{Function, Uint8Array};
use pokekit::{Source, playground};
use wasm_bindgen::prelude::*;

/// Answers a request of `web/src/protocol.ts`. A run passes its output to `print` as it comes.
#[wasm_bindgen]
pub fn answer(request: &str, print: &Function) -> Result<String, JsError> {
    let print = |bytes: &[u8]| drop(print.call1(&JsValue::NULL, &Uint8Array::from(bytes)));
    playground::answer(request, &print).map_err(|problem| JsError::new(&problem))
}

/// The text of a file in any encoding that the tools read.
#[wasm_bindgen]
pub fn decode(bytes: Vec<u8>) -> Result<String, JsError> {
    Ok(Source::decode(bytes)?.text().to_owned())
}
