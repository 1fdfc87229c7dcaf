holds("#unseen", "timelines of 500 of 520 UEs");
holds("#ue-view", "no room for this UE's timeline");
holds("#finding-count", "520 of 520");
same(texts("#ue-table tbody tr").length, 10);
one("#ue-table .more").click();
same(texts("#ue-table tbody tr").length, 30);

location.hash = "#finding-519";
dispatchEvent(new Event("hashchange"));
same(document.activeElement.id, "finding-519");
