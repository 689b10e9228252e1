//! A group of students' tests. `handed_in` finds and referees the tests of one submission, and `collect` makes
//! those of a class into the group's tasks. `matrix` turns the results into points, and `page` shows them.

pub mod collect;
mod handed_in;
pub mod matrix;
pub mod page;
