/// Nearly every class costs a few short-lived allocations, which this makes cheap.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    classproof::__run(std::env::args_os())
}
