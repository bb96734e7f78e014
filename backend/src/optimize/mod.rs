//! Passes over one function of the intermediate language.

mod arithmetic;
mod guards;
mod knowledge;
mod limits;
mod mirrors;
mod propagate;
mod ranges;
mod selects;
mod switches;
mod tidy;
mod versions;

pub use limits::check_limits;
pub use mirrors::mirror_slots;
pub use propagate::propagate_facts;
pub use switches::form_switches;
pub use tidy::{remove_dead_code, tidy_blocks};
pub use versions::version_by_type;
