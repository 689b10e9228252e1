//! Gives each team a name for the public leaderboard. It is a hash of a secret and a member's name, so it
//! stays the same while the secret does, and knowing the class is no help in working it out.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use crate::grade::journal::Key;
use crate::host::files::{Context, failure, shown};

pub const FILE_NAME: &str = "pseudonyms.key";
const LEAST_SECRET_BYTES: usize = 16;

const COLOURS: [&str; 16] = [
    "Amber", "Azure", "Bronze", "Cobalt", "Copper", "Coral", "Crimson", "Golden", "Indigo",
    "Ivory", "Jade", "Olive", "Russet", "Scarlet", "Silver", "Violet",
];
const BIRDS: [&str; 16] = [
    "Avocet", "Crane", "Curlew", "Egret", "Falcon", "Finch", "Heron", "Ibis", "Kestrel", "Osprey",
    "Plover", "Puffin", "Sparrow", "Starling", "Tern", "Toucan",
];

pub struct Pseudonyms {
    secret: Vec<u8>,
}

impl Pseudonyms {
    /// Reads the secret at `path`, or makes one there that only its owner can read.
    pub fn open(path: &Path) -> io::Result<Self> {
        if !path.exists() {
            let (source, mut random) = (Path::new("/dev/urandom"), [0; 32]);
            File::open(source)
                .and_then(|mut file| file.read_exact(&mut random))
                .cannot("read", source)?;
            let file = File::options().write(true).create_new(true).mode(0o600).open(path);
            file.and_then(|mut file| writeln!(file, "{}", Key::default().with(random).finish()))
                .cannot("write", path)?;
        }
        let secret = fs::read(path).cannot("read", path)?.trim_ascii().to_vec();
        if secret.len() < LEAST_SECRET_BYTES {
            return failure(format!(
                "`{}` is too short to be a secret; remove it, and everyone gets a new pseudonym",
                shown(path)
            ));
        }
        Ok(Self { secret })
    }

    /// There are over two million, so two teams seldom share one.
    pub fn of(&self, name: &str) -> String {
        let hash = Key::default().with(&self.secret).with(name).finish();
        let number = usize::from_str_radix(&hash[..8], 16).unwrap_or_default();
        format!(
            "{} {} {}",
            COLOURS[number % 16],
            BIRDS[number / 16 % 16],
            1000 + number / 256 % 9000
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A class has been told its pseudonyms, so a saved secret must give the same ones for good.
    #[test]
    fn a_saved_secret_keeps_its_pseudonyms() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, "0123456789abcdef\r\n").unwrap();
        assert_eq!(Pseudonyms::open(file.path()).unwrap().of("Ann Lee"), "Golden Ibis 1509");
        fs::write(&file, "").unwrap();
        assert!(Pseudonyms::open(file.path()).is_err());
    }
}
