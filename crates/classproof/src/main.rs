fn main() -> std::process::ExitCode {
    classproof::__run(std::env::args_os())
}
