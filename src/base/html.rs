//! The one way to write HTML. The `html!` macro fills the holes of a template, as `format!` does,
//! and escapes every value unless it is already [`Html`]:
//!
//! ```text
//! let cell = html!("<td>{name}</td>", name = "a < b");    // <td>a &lt; b</td>
//! let row = html!("<tr>{cell}</tr>", cell);               // <tr><td>a &lt; b</td></tr>
//! ```
//!
//! So a file name or a student's output stays text, wherever a page shows it.

use std::fmt::{self, Display, Write};
use std::ops::AddAssign;

/// Markup that is safe to put in a page.
#[derive(Clone, Default)]
pub struct Html(String);

impl Html {
    /// Takes markup, a style sheet or a script of our own. Users' text is never `'static`.
    pub fn ours(markup: &'static str) -> Self {
        Self(markup.to_owned())
    }

    /// This is for `html!` alone, which has escaped each of the arguments.
    pub fn from_filled_template(filled: fmt::Arguments) -> Self {
        Self(fmt::format(filled))
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl AddAssign for Html {
    fn add_assign(&mut self, more: Self) {
        self.0 += &more.0;
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().map(Self::into_string).collect())
    }
}

/// A value that can fill a hole in a template.
pub trait Filling {
    fn fill(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl Filling for Html {
    fn fill(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Filling for str {
    fn fill(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for c in self.chars() {
            match c {
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                '&' => f.write_str("&amp;")?,
                '"' => f.write_str("&quot;")?,
                '\'' => f.write_str("&apos;")?,
                '\r' => f.write_str("&#13;")?,
                _ => f.write_char(c)?,
            }
        }
        Ok(())
    }
}

impl Filling for String {
    fn fill(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fill(f)
    }
}

impl<T: Filling + ?Sized> Filling for &T {
    fn fill(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fill(self, f)
    }
}

/// Numbers need no escaping, and they keep a format such as `{x:.0}`.
macro_rules! numbers_fill_holes {
    ($($number:ty),*) => {$(
        impl Filling for $number {
            fn fill(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }
    )*};
}
numbers_fill_holes!(u32, usize, f64);

/// Lets `format_args!` write a [`Filling`].
pub struct Hole<'a>(pub &'a dyn Filling);

impl Display for Hole<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fill(f)
    }
}

/// Fills a template, which is a literal or an `include_str!`. Each hole needs an argument, written
/// as `name = value` or just `name`. The `concat!` stops a hole from taking a variable straight from
/// the code around it, which would skip the escaping.
macro_rules! html {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($template:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::base::html::Html::from_filled_template(format_args!(
            concat!($template)
            $(, $name = $crate::base::html::Hole(&html!(@value $name $($value)?)))*
        ))
    };
}
pub(crate) use html;

#[cfg(test)]
mod tests {
    #[test]
    fn text_is_escaped_once_and_is_never_read_as_a_hole() {
        let cell = html!("<td title=\"{text}\">{width:.0}", text = "<&'\"{width}>", width = 2.4);
        assert_eq!(
            html!("<tr>{cell}", cell).into_string(),
            "<tr><td title=\"&lt;&amp;&apos;&quot;{width}&gt;\">2"
        );
    }
}
