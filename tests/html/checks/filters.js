const LATE = "ue.refresh.on-time";
const VERIFY = "ue.auth.security-verify";

function shows(agents, rules) {
  same(texts("#ue-table td:nth-child(2)").sort(), agents);
  same(texts("#findings summary code").sort(), rules);
  one("#filters [type=reset]").click();
}

holds("h1", "Fail: 2 errors");
holds("#overview .diagnosis", "403");
shows(["Alpha/1", "Beta/2", "Gamma/3"], [VERIFY, LATE]);
choose("agent", "Beta/2");
shows(["Beta/2"], [VERIFY]);
choose("outcome", "failed");
shows(["Gamma/3"], []);
choose("kind", "error");
shows(["Alpha/1", "Beta/2"], [VERIFY, LATE]);
choose("kind", "warning");
shows([], []);
choose("actor", "p-cscf");
shows([], []);
choose("actor", "ue");
choose("agent", "Alpha/1");
shows(["Alpha/1"], [LATE]);
choose("text", "ALPHA late");
shows(["Alpha/1"], [LATE]);
choose("text", "10.64.0.3");
shows(["Gamma/3"], []);
