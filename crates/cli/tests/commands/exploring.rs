//! `ellkay explore`, as far as it can be seen without a browser. `tests/explore/run` does the rest.

use crate::session::{LISTS, Session};

#[test]
fn text_cannot_leave_its_element() {
    let session = Session::new("/// </script><!--\nr = \"</script>\" \"<!--\";");
    session.feed("explore g.grammar in --out deep/page.html", "</SCRIPT><img>").expect(0, "");
    let page = session.read("deep/page.html").to_lowercase();
    assert_eq!(page.matches("</script").count(), page.matches("<script").count());
    assert!(!page.contains("<!--") && !page.contains("<img"));
    assert!(page.contains(r#""\u003c/script>\u003cimg>""#));
}

#[test]
fn wildcards_and_tests_are_shown_as_they_are_written() {
    let session = Session::new("s = 'a' @not_before('a' | EOF) !'b' 'b';");
    let page = session.run("explore g.grammar --out -").expect(0, "").out;
    assert!(
        page.contains(r#""text":"@not_before(\"a\" | EOF)""#)
            && page.contains(r#""text":"!\"b\"""#)
    );
}

#[test]
fn the_page_is_the_same_each_time() {
    let session = Session::new(LISTS);
    session.run("explore g.grammar --out page.html").expect(0, "");
    assert_eq!(session.run("explore g.grammar --out -").out, session.read("page.html"));
}

#[test]
fn what_cannot_be_shown_is_refused_and_writes_nothing() {
    let session = Session::new(LISTS);
    let explore = |input: &[u8]| session.feed("explore g.grammar in --out page.html", input);
    explore(b"[1\xff]").expect(2, "not UTF-8 at byte 2");
    explore(&vec![b' '; (4 << 20) + 1]).expect(2, "limit of 4 MiB");
    session.run("explore g.grammar --rule lust --out page.html").expect(2, "`list`");
    session.run("explore g.grammar --out g.grammar").expect(2, "would overwrite");
    session.run("explore - - --out page.html").expect(2, "one file only");
    session.write("g.grammar", "r = missing;");
    explore(b"").expect(1, "missing");
    assert!(!session.path("page.html").exists());
}
