holds("h1", "Fail: 2 errors");
same(document.activeElement.id, "finding-2");
holds("#finding-2", "TS 24.229 5.1.1.5.1");
holds("#finding-2 code", "frame.number == ");
same(one("#finding-2").closest("details").querySelector(".why").textContent.length > 30, true);
same(texts("#finding-2 .actual mark").every((text) => text.includes("q=0.25")), true);
holds("#finding-2 .actual mark", "q=0.25");
holds("#finding-2 .expected mark", "q=");

follow("#finding-2 a[href*='-step-']");
holds("#ue-view .who", "Beta/2");
holds(".step[aria-current] .marks", "ue.auth.security-verify");
one(".step[aria-current] .arrow.protected");
holds(".step[aria-current] .caption", "ESP");
same(texts(".pane mark.line").every((line) => line.startsWith("Security-Verify:")), true);
holds(".pane mark.line", "q=0.25");
same(texts(".heads .track > *"), ["UE", "P-CSCF", "I-CSCF", "S-CSCF", "HSS"]);

document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowUp" }));
holds(".pane .sip", "SIP/2.0 401");
same(document.activeElement, one(".step[aria-current]"));

follow("#ue-table a[href='#ue-1']");
holds(".chart text.bad", "120 s late");
holds(".chart", "refresh due after 3000 s");
same(one(".chart .overdue").getBoundingClientRect().width > 10, true);
holds("#case-table summary", "fail8.2");

const background = () => getComputedStyle(document.body).backgroundColor;
const before = background();
one("#theme").click();
same(background() === before, false);

dispatchEvent(new Event("beforeprint"));
same(texts(".ladder").length, 3);
