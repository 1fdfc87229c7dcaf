holds("h1", "Pass on the rules, but 1 UE");
holds("#finding-groups summary", "1 known");
same(texts("#finding-groups summary code"), ["ue.auth.security-verify"]);
holds("#past tbody tr", "fixedue.refresh.on-time");
