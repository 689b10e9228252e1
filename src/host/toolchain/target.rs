//! Chooses the flags with which to link assembly that a student's back end wrote.

/// What kind of code an executable is made from.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Target {
    /// Code for this machine, which keeps to its conventions.
    #[default]
    Host,
    /// The courses' x86-64. It may use absolute addresses, and may call C with a stack that is not
    /// aligned to 16 bytes.
    CourseX86,
}

impl Target {
    /// Tells by the names of the registers, since a compiler such as oatc writes this machine's code.
    pub fn of_assembly(text: &[u8]) -> Self {
        let has = |register: &&str| memchr::memmem::find(text, register.as_bytes()).is_some();
        if ["%rsp", "%rbp", "%rax", "%eax"].iter().any(has) { Self::CourseX86 } else { Self::Host }
    }

    /// Whether a machine with the triple `host` can run it. Apple's laptops translate x86-64.
    pub fn runs_on(self, host: &str) -> bool {
        self == Self::Host || host.starts_with("x86_64") || host.contains("apple")
    }

    /// The flags for compiling the C that goes with it.
    pub fn compile_flags(self, host: &str) -> &'static [&'static str] {
        match self {
            Self::Host => &[],
            Self::CourseX86 if host.contains("apple") => &["-arch", "x86_64", "-mstackrealign"],
            Self::CourseX86 => &["-mstackrealign"],
        }
    }

    /// Whether the runtime checks how it keeps the calling convention. Apple's linker cannot help with that.
    pub fn is_watched_on(self, host: &str) -> bool {
        self == Self::CourseX86 && !host.contains("apple")
    }

    /// The flags that linking needs too. Apple's linker takes only position-independent code.
    pub fn link_flags(self, host: &str) -> Vec<String> {
        if !self.is_watched_on(host) {
            return Vec::new();
        }
        let lists = include_str!("../../../runtime/convention.c").lines();
        let uses = lists.filter(|line| line.starts_with("WRAP(")).flat_map(str::split_whitespace);
        let names = uses.filter_map(|word| word.strip_prefix("WRAP(")?.strip_suffix(')'));
        let wraps: String = names.map(|name| format!(",--wrap={name}")).collect();
        vec!["-no-pie".to_owned(), format!("-Wl,--wrap=main{wraps}")]
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn an_apple_laptop_links_x86_as_x86_and_its_own_code_as_its_own() {
        let host = "aarch64-apple-darwin";
        let x86 = Target::of_assembly(b"_program:\n\tmovq\t$0, %rax\n\tretq\n");
        assert!(x86.runs_on(host) && !x86.runs_on("aarch64-unknown-linux-gnu"));
        assert_eq!(x86.compile_flags(host), ["-arch", "x86_64", "-mstackrealign"]);
        assert!(x86.link_flags(host).is_empty());
        assert!(
            Target::of_assembly(b"_program:\n\tmov x0, #0\n\tret\n").compile_flags(host).is_empty()
        );
    }
}
