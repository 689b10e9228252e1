//! Reads Gradescope's "Export Submissions". Each submission is a folder such as `submission_11`, and
//! `submission_metadata.yml` says who handed it in, and when.

use std::path::Path;
use std::{fs, io};

use yaml_rust2::{Yaml, YamlLoader};

use super::Submission;
use crate::base::source::{decode, to_text};
use crate::grade::moment::Moment;
use crate::grade::people::person::Person;
use crate::grade::tree::Member;
use crate::host::files::{Context, Scratch, failure};

const METADATA: &str = "submission_metadata.yml";

pub fn take(entries: &mut Vec<Member>, scratch: &Scratch) -> io::Result<Option<Vec<Submission>>> {
    let Some(position) = entries.iter().position(|entry| entry.relative == Path::new(METADATA))
    else {
        return Ok(None);
    };
    let path = entries.remove(position).path;
    let text = to_text(&decode(fs::read(&path).cannot("read", &path)?));
    // Some exports have several documents in this file.
    let documents = YamlLoader::load_from_str(&text)
        .or_else(|error| failure(format!("cannot read Gradescope's `{METADATA}`: {error}")))?;
    let mut submissions: Vec<Submission> = Vec::new();
    for (name, about) in documents.iter().filter_map(Yaml::as_hash).flatten() {
        let name = text_of(name);
        let people: Vec<Person> =
            about[":submitters"].as_vec().into_iter().flatten().map(person).collect();
        if people.is_empty() || submissions.iter().any(|one| one.name == *name) {
            continue;
        }
        let time = Moment::parse(&text_of(&about[":created_at"]));
        let files = match entries.iter().position(|entry| entry.relative == Path::new(&name)) {
            Some(at) => Submission {
                name: name.into(),
                path: entries.remove(at).path,
                ..Submission::default()
            },
            None => Submission {
                remarks: vec![format!("the export has no folder `{name}`")],
                ..Submission::gathered(Person::called(&name), "", &[], scratch)?
            },
        };
        submissions.push(Submission { people, time, ..files });
    }
    let mut unnamed = super::plain(&std::mem::take(entries), &submissions);
    for submission in &mut unnamed {
        submission.remarks.push(format!("`{METADATA}` does not say whose it is"));
    }
    submissions.extend(unnamed);
    match submissions.is_empty() {
        true => failure("Gradescope's export has no submissions"),
        false => Ok(Some(submissions)),
    }
}

/// The keys are Ruby's symbols, so they start with a colon.
fn person(submitter: &Yaml) -> Person {
    let ids = [":sid", ":email"].map(|key| text_of(&submitter[key]));
    let ids = ids.into_iter().filter(|id| !id.is_empty()).collect();
    Person { name: text_of(&submitter[":name"]), number: None, ids }
}

fn text_of(value: &Yaml) -> String {
    match value {
        Yaml::String(text) | Yaml::Real(text) => text.trim().to_owned(),
        Yaml::Integer(number) => number.to_string(),
        _ => String::new(),
    }
}
