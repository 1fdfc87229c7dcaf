function one(selector) {
  const element = document.querySelector(selector);
  if (!element) throw new Error(`nothing matches ${selector}`);
  return element;
}

function texts(selector) {
  return [...document.querySelectorAll(selector)].map((element) => element.textContent);
}

function same(actual, expected) {
  const [a, b] = [actual, expected].map((value) => JSON.stringify(value));
  if (a !== b) throw new Error(`${a} is not ${b}`);
}

function holds(selector, part) {
  const text = texts(selector).join("\n");
  if (!text.includes(part)) throw new Error(`"${part}" is not in ${selector}: ${text}`);
}

function choose(name, value) {
  const control = one(`#filter-${name}`);
  control.value = value;
  same(control.value, value);
  control.dispatchEvent(new Event("input", { bubbles: true }));
}

function follow(selector) {
  one(selector).click();
  dispatchEvent(new Event("hashchange"));
}

function finish() {
  same(performance.getEntriesByType("resource"), []);
  document.body.dataset.checked = "all";
}
