// This file stands inside a script element too, so it spells "<" as \x3c.
const AGENT = "\x3c/script>\x3cimg src=x onerror=alert(1)> \x3c!--\x3cscript>" +
  " \ufffd\ufffd \\u202e {{data}}";

same(texts("#ue-table td:nth-child(2)"), [AGENT]);
holds(".ladder", "403 <img src=x onerror=alert(2)>");
one(".step").click();
holds(".pane .sip", `User-Agent: ${AGENT}`);
choose("agent", one("#filter-agent option:last-child").value);
same(texts("#ue-table tbody tr").length, 1);
same(texts("img"), []);
