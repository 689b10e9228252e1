//! Writes the report as JUnit XML, which GitLab, Jenkins and GitHub's actions can read.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{Entry, Report};
use crate::harness::outcome::Status;

pub fn render(report: &Report) -> io::Result<Vec<u8>> {
    let errors = report.count(Status::Error);
    let skipped = report.count(Status::Skipped) + report.count(Status::Xfailed);
    let counts = [
        ("tests", report.tests.len()),
        ("failures", report.failures() - errors),
        ("errors", errors),
        ("skipped", skipped),
    ];
    let mut totals = counts.map(|(name, count)| (name, count.to_string())).to_vec();
    totals.extend([("time", format!("{:.3}", report.seconds)), ("name", "oatc".to_owned())]);
    let totals = || totals.iter().map(|(name, value)| (*name, value.as_str()));

    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attributes(totals()).write_inner_content(|xml| {
        let suite = xml.create_element("testsuite").with_attributes(totals());
        suite
            .write_inner_content(|xml| report.tests.iter().try_for_each(|entry| case(entry, xml)))
            .map(drop)
    })?;
    Ok([xml.into_inner(), b"\n".to_vec()].concat())
}

fn case(Entry { outcome, reproduce, .. }: &Entry, xml: &mut Writer<Vec<u8>>) -> io::Result<()> {
    let time = format!("{:.3}", outcome.seconds);
    let case = xml.create_element("testcase").with_attributes([
        ("name", &*outcome.name),
        ("classname", "oatc"),
        ("time", &time),
    ]);
    let kind = match outcome.status {
        Status::Passed if outcome.has_remark() => {
            let written = case.write_inner_content(|xml| {
                let remark = outcome.explanation();
                xml.create_element("system-out")
                    .write_text_content(BytesText::new(&remark))
                    .map(drop)
            });
            return written.map(drop);
        }
        Status::Passed => return case.write_empty().map(drop),
        Status::Failed | Status::NotRun => "failure",
        Status::Xfailed | Status::Skipped => "skipped",
        Status::Error => "error",
    };
    let text = format!("{}\nto reproduce: {reproduce}", outcome.explanation());
    let written = case.write_inner_content(|xml| {
        xml.create_element(kind)
            .with_attribute(("message", &*outcome.summary))
            .write_text_content(BytesText::new(&text))
            .map(drop)
    });
    written.map(drop)
}
