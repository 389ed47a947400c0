//! `console/…`

use super::Effect;
use lion_core::console::write;
use lion_core::error::Result;
use lion_core::value::Text;
use lion_core::value::print::{Style, stringify};
use lion_core::view::Ref;

builtins! { console:
    /// Logs a string as it is and anything else as JSON, and gives the value back.
    /// Example: `["console/log", {"a": 1}]` gives `{"a":1}`.
    "console/log".with_role(Role::Identity).with_effect(Effect::Writes) => fn log(value: Ref<'_>) -> Result<Ref<'_>> {
        match value.as_str() {
            Some(text) => write(text)?,
            None => write(&stringify(value, &Style::default())?)?,
        }
        Ok(value)
    }

    /// Logs the value as JSON indented by two spaces, and gives that text.
    /// Example: `["console/log-json", ["quote", [1]]]` gives `"[\n  1\n]"`.
    "console/log-json".with_effect(Effect::Writes) => fn log_json(value: Ref<'_>) -> Result<Text> {
        let json = stringify(value, &Style { indent: "  ", keys: None })?;
        write(&json)?;
        Ok(json.into())
    }
}
