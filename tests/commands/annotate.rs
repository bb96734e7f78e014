//! `futamura annotate`: its text, its reasons, and its page in a real browser.

use std::fs;

use crate::support::{FUTAMURA, Scratch, in_repository, is_installed};

/// Something of every kind that gets a mark or a reason.
const KINDS: &str = "\
(define mode 0)
(defprim-opaque (pop!) (read))
(defprim (look-up key pairs) (cdr (assq key pairs)))

(define (main code d)
  (define (add a b) (+ a b))
  (let* ((step (if (> d 0) 1 2))
         (chosen (if (= d 1) (lambda (u) (+ u 1)) twice))
         (count 0)
         (address (pop!))
         (instruction (vector-ref code address))
         (pairs (list (cons 'x d)))
         (found (look-up 'x pairs))
         (hinted (generalize 4)))
    (when (> d 3)
      (set! count (+ count 1))
      (set! mode 1))
    (display (case (vector-ref code 0)
               ((a) (and (> d 1) (add d 1)))
               ((b) (add 1 2))
               (else (error \"bad\" code))))
    (let loop ((i 0) (n d))
      (cond ((= n 0) (vector i (chosen step) count mode instruction found hinted (twice 3)))
            (else (loop (+ i 1) (- n 1)))))))

(define (twice w) (* 2 w))
";

const POWER: &str = "(define (power x n) (if (= n 0) 1 (* x (power x (- n 1)))))";

#[test]
fn the_annotated_text() {
    let scratch = Scratch::with("kinds.scm", KINDS);
    let lines = ["", " --cps"].map(|it| format!("futamura annotate kinds.scm '#(a b)' _{it}"));
    let transcript = lines.map(|line| format!("$ {line}\n{}", scratch.shell(&line).success()));
    insta::assert_snapshot!(transcript.join("\n"));
}

#[test]
fn the_reasons() {
    let scratch = Scratch::with("kinds.scm", KINDS);
    let names = "code step u w count mode address instruction pairs found hinted i twice key";
    let why = |name| scratch.shell(&format!("futamura annotate kinds.scm '#(a b)' _ --why {name}"));
    let answers = Vec::from_iter(names.split(' ').map(|name| why(name).success()));
    insta::assert_snapshot!(answers.join("\n"));
    why("adress").failure(2, &["no variable `adress`", "did you mean `address`"]);
}

#[test]
fn cps_is_suggested_only_where_it_helps() {
    let scratch = Scratch::with("p.scm", "(define (f d) (let ((x (if d (read) 2))) (+ x 1)))");
    scratch.write("q.scm", "(define (f d) (let ((x (if d (if (car d) d d) (cdr d)))) x))");
    assert!(scratch.shell("futamura annotate p.scm _ --why x").success().contains("some paths"));
    assert!(!scratch.shell("futamura annotate q.scm _ --why x").success().contains("--cps"));
}

#[test]
fn a_terminal_gets_underlines() {
    let scratch = Scratch::with("power.scm", POWER);
    let text = scratch.shell("CLICOLOR_FORCE=1 futamura annotate power.scm _ 3").success();
    assert!(text.contains("(\x1b[1;4m*\x1b[0m x") && !text.contains('_'), "{text}");
}

#[test]
fn a_failed_specialization_still_has_an_annotation() {
    let scratch =
        Scratch::with("power.scm", POWER.replace("(* x (power x (- n 1)))", "(power x n)"));
    let outcome = scratch.shell("futamura annotate power.scm _ 3 --budget 0.01");
    assert!(outcome.stderr.contains("does not end"), "{}", outcome.stderr);
    assert!(outcome.success().contains("(power x:dynamic n:static)"));
}

#[test]
fn the_page_does_not_replace_a_source() {
    let scratch = Scratch::with("power.scm", POWER);
    scratch.shell("futamura annotate power.scm _ 3 --html power.scm").failure(2, &["overwrite"]);
    assert_eq!(scratch.read("power.scm"), POWER.as_bytes());
}

/// Without its marks, each listing is a piece of the source.
#[test]
fn every_case_keeps_its_text() {
    let unmarked = |text: &str| {
        let code = text.lines().map(|line| line.split(';').next().unwrap()).collect::<String>();
        code.replace("(lift ", "").replace(|it: char| it.is_whitespace() || "_)".contains(it), "")
    };
    let mut listings = 0;
    for folder in ["specialize", "static-data", "cps", "state", "termination"] {
        for entry in fs::read_dir(in_repository("tests/cases").join(folder)).unwrap() {
            let path = entry.unwrap().path();
            let source = fs::read_to_string(&path).unwrap();
            let arguments = source.lines().find_map(|line| line.strip_prefix(";; specialize:"));
            let Some(arguments) = arguments.filter(|it| !it.contains('@')) else { continue };
            let mut words = vec![FUTAMURA.into(), "annotate".into(), path.display().to_string()];
            // To a shell, `#f` would start a comment.
            words.extend(shlex::split(&arguments.replace(" #", " \\#")).unwrap());
            let text = Scratch::new().run(&words).success();
            for listing in text.split("\n\n").map(unmarked).filter(|it| !it.is_empty()) {
                let is_kept = unmarked(&source).contains(&listing) || source.contains("(load");
                assert!(is_kept, "{}:\n{text}", path.display());
                listings += 1;
            }
        }
    }
    assert!(listings > 50);
}

/// Clicks on an expression, and leaves what the page then shows as its only text.
const VISITOR: &str = r##"<script>
const text = (query) => [...document.querySelectorAll(query)].map((it) => it.innerText).join("|");
[...document.querySelectorAll("#source b")].find((it) => it.textContent == "*").click();
const seen = ["#question", "#chain li", "td", "#source", "#residual"].map(text);
seen.push(`elements: ${document.querySelectorAll("img, i, link, [src], [href]").length}`);
document.documentElement.textContent = seen.join("\n");
</script>"##;

#[test]
fn the_page_works_in_a_browser() {
    let markup = "</pre><i>&amp;</i></script>";
    let source = format!("(define (f <i> n) (if (< <i> 0) \"{markup}\" (* <i> n)))");
    let scratch = Scratch::with("<i>.scm", source);
    assert_eq!(scratch.shell("futamura annotate '<i>.scm' _ 3 --html page.html").success(), "");
    let page = String::from_utf8(scratch.read("page.html")).unwrap();
    assert!(!page.contains("<i>") && !page.contains("://"));
    if !is_installed("chromium") {
        return;
    }
    scratch.write("visited.html", page + VISITOR);
    let browser = "chromium --headless --no-sandbox --disable-gpu --disable-background-networking \
                   --user-data-dir=profile --dump-dom visited.html";
    let seen = scratch.shell(browser).success();
    let seen = seen.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    for expected in [
        "Why (* <i> (lift n)) is dynamic",
        "<i> is a dynamic input\n<i>.scm:1:12",
        "1|f|<i>.scm:1:19|1\n",
        &format!("(lift \"{markup}\")"),
        &format!("(if (< <i> 0) \"{markup}\" (* <i> 3))"),
        "elements: 0",
    ] {
        assert!(seen.contains(expected), "the page lacks {expected}:\n{seen}");
    }
}
