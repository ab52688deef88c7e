// Building the page. Text always goes in as text, never as markup.

export function el(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  node.append(...present(children));
  node.given = properties;
  apply(node, properties);
  return node;
}

function present(children) {
  return children.flat(Infinity).filter((child) => child || child === 0);
}

function apply(node, properties) {
  for (const [name, value] of Object.entries(properties)) {
    if (name === "colour") node.style.background = value;
    else if (name.includes("-") || name === "type") node.setAttribute(name, value);
    else if (node[name] !== value) node[name] = value;
  }
}

/** Show `children`, keeping the nodes that are there, and so the focus and half-typed text. */
export function show(parent, ...children) {
  const fresh = present(children);
  const ids = new Set(fresh.map((node) => node.id));
  for (const old of [...parent.children]) if (old.id && !ids.has(old.id)) old.remove();
  fresh.forEach((node, index) => {
    const old = parent.childNodes[index];
    if (!old || shape(old) !== shape(node)) parent.insertBefore(node, old ?? null);
    else if (node.nodeType === Node.TEXT_NODE) old.data = node.data;
    else {
      show(old, [...node.childNodes]);
      const { value: _, ...rest } = node.given;
      const typing = (old.type === "text" || old.held) && old === document.activeElement &&
        old.given.value === node.given.value;
      apply(old, typing ? rest : node.given);
      old.given = node.given;
    }
  });
  while (parent.childNodes.length > fresh.length) parent.lastChild.remove();
}

function shape(node) {
  return [node.nodeName, node.id, node.type, Object.keys(node.given ?? {})].join();
}

export function button(id, text, onclick, more = {}) {
  return el("button", { id, type: "button", onclick, ...more }, text);
}

/** `options` are [value, text] pairs, or [heading, pairs] groups. */
export function select(id, label, value, options, pick) {
  const item = ([own, text]) =>
    Array.isArray(text)
      ? text.length > 0 && el("optgroup", { label: own }, text.map(item))
      : el("option", { value: String(own) }, text);
  const onchange = (event) => pick(event.target.value);
  return el(
    "select",
    { id, "aria-label": label, value: String(value), onchange },
    options.map(item),
  );
}

/** For choices that make or drop something: the keys only look, and Enter or leaving picks. */
export function patientSelect(id, label, value, options, pick) {
  const node = select(id, label, value, options, pick);
  const commit = (own) => {
    own.held = false;
    if (own.value !== own.given.value) pick(own.value);
  };
  const handlers = {
    onkeydown: (event) => {
      const own = event.currentTarget;
      if (event.key === "Enter" && own.held) {
        event.preventDefault();
        commit(own);
      } else if (event.key === "Escape") own.held = false;
      // A closed list changes within the key's own event; an open one, later.
      own.stepping = true;
      setTimeout(() => own.stepping = false);
    },
    onchange: ({ target }) => target.stepping ? target.held = true : commit(target),
    onblur: ({ target }) => target.held && commit(target),
  };
  Object.assign(node.given, handlers);
  return Object.assign(node, handlers);
}

export function textInput(id, label, value, change, more = {}) {
  const onchange = (event) => change(event.target.value.trim());
  const fixed = { type: "text", autocomplete: "off", spellcheck: false, title: value };
  return el("input", { id, ...fixed, "aria-label": label, value, onchange, ...more });
}

export function field(label, control, className = "") {
  return el("label", { className: `field ${className}` }, el("span", {}, label), control);
}

export function table(header, rows) {
  return el(
    "table",
    {},
    header && el("thead", {}, el("tr", {}, header.map((text) => el("th", {}, text)))),
    el(
      "tbody",
      {},
      rows.filter(Boolean).map(([name, ...cells]) =>
        el("tr", {}, el("th", {}, name), cells.map((cell) => el("td", {}, cell)))
      ),
    ),
  );
}
