//! Data inside the page.

use serde_json::Value;

/// JSON that cannot end the `script` element around it, nor start a comment in it.
pub(super) fn embedded(value: &Value) -> String {
    value.to_string().replace("</", "<\\/").replace("<!", "\\u003c!")
}
