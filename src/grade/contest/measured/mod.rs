//! A measured group. `yardsticks` measures the baseline and oatc, and `leaderboard` ranks the class beside
//! them. Its `page` is written once with names, and once with `pseudonyms`.

pub mod leaderboard;
pub mod page;
pub mod pseudonyms;
mod tables;
pub mod yardsticks;
