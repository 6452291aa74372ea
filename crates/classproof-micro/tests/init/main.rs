//! Bertot's language, through its public interface.

mod cases;
mod generated;
mod rules;

const ONE_OBJECT: &str = include_str!("../../../../examples/micro/one-object.init");
const TWO_OBJECTS: &str = include_str!("../../../../examples/micro/two-objects.init");
