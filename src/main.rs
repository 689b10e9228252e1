//! The `oatc` command. All of it is in the library.

fn main() -> std::process::ExitCode {
    oatc::main()
}
