// Hovers, the search and the pictures of lemmas. Without it the pages can still be read, and their links followed.
"use strict";
(() => {
  const HOVER_DELAY = 220;
  const MAX_FOUND = 100;
  const NODES_AT_FIRST = 24;
  const MAX_NODES_TO_CAUSES = 80;
  const MAX_USERS = 30;
  const GRADES = { proved: 0, unclaimed: 1, trusted: 2, incomplete: 3, failed: 4 };

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }
  const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

  // Data comes as scripts, which is all that a page may load from a disk.
  const loads = new Map();
  window.mlctt = {
    receive(kind, name, data) {
      loads.get(name)?.resolve(kind === "hovers" ? { declared: new Map(data[0]), own: data[1] } : data);
    },
  };
  function load(name) {
    if (!loads.has(name)) {
      const entry = {};
      entry.data = new Promise((resolve) => (entry.resolve = resolve));
      loads.set(name, entry);
      document.head.append(element("script", { src: `${name}.js`, onerror: () => entry.resolve(null) }));
    }
    return loads.get(name).data;
  }

  // Hovers

  const hover = element("div", { className: "hover", id: ".hover", role: "tooltip", hidden: true });
  const nameAt = (target) => target.closest?.(".code a:not(.status, .s), .code [data-h]") ?? null;
  let hovered = null;
  let timer = 0;
  let isTouch = false;

  async function blocksOf(name) {
    const page = document.body.dataset.page;
    const own = name.dataset.h ? ((await load(page))?.own[name.dataset.h] ?? []) : [];
    if (!name.matches("a[href]:is(.t, .c, .f)")) return own;
    const [file, anchor] = name.getAttribute("href").split("#");
    const shared = (await load(file.slice(0, -".html".length) || page))?.declared.get(decodeURIComponent(anchor));
    if (!shared) return own;
    return [shared[0], ...(own.at(-1) === shared[0] ? own.slice(0, -2) : own), ...shared.slice(1)];
  }

  function blockElement(block) {
    if (typeof block === "string") return element("pre", { textContent: block });
    if (block.length === 2) return element("div", { className: "drawn", innerHTML: block[1] });
    const pieces = block[0].split(/`([^`\n]+)`/);
    return element("p", {}, ...pieces.map((piece, at) => (at % 2 ? element("code", {}, piece) : piece)));
  }

  function hide() {
    clearTimeout(timer);
    hover.hidden = true;
    hovered?.removeAttribute("aria-describedby");
    hovered = null;
    for (const other of document.querySelectorAll(".same")) other.classList.remove("same");
  }

  function place(name) {
    const box = name.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    Object.assign(hover.style, { left: "0", top: "0", maxHeight: "60vh" });
    const [below, above] = [clientHeight - box.bottom - 12, box.top - 12];
    const goesBelow = hover.offsetHeight <= below || below >= above;
    hover.style.maxHeight = `min(60vh, ${goesBelow ? below : above}px)`;
    hover.style.top = `${goesBelow ? box.bottom + 4 : box.top - 4 - hover.offsetHeight}px`;
    hover.style.left = `${Math.max(8, Math.min(box.left - 12, clientWidth - hover.offsetWidth - 8))}px`;
  }

  async function show(name) {
    hide();
    hovered = name;
    const blocks = await blocksOf(name);
    if (hovered !== name) return;
    const address = name.getAttribute("href");
    if (address && !name.matches(".t, .c, .f")) {
      const uses = name.closest("pre").querySelectorAll(`a[href="${CSS.escape(address)}"]`);
      for (const use of uses) use.classList.add("same");
    }
    if (!blocks.length) return;
    hover.replaceChildren(...blocks.map(blockElement));
    if (isTouch && address && !name.id) {
      hover.append(element("a", { className: "go", href: address, onclick: hide }, "Go to its declaration"));
    }
    name.setAttribute("aria-describedby", hover.id);
    hover.hidden = false;
    place(name);
  }

  function startHovers() {
    document.body.append(hover);
    document.addEventListener("pointerdown", (event) => (isTouch = event.pointerType === "touch"));
    document.addEventListener("pointerover", (event) => {
      if (event.pointerType === "touch") return;
      clearTimeout(timer);
      const name = nameAt(event.target);
      if (hover.contains(event.target) || (name && name === hovered)) return;
      timer = setTimeout(() => (name ? show(name) : hide()), HOVER_DELAY);
    });
    // A link that was followed has the focus too, but its hover would cover the declaration.
    document.addEventListener("keyup", (event) => {
      const name = nameAt(event.target);
      if (name && event.key === "Tab") show(name);
    });
    document.addEventListener("focusout", (event) => event.target === hovered && !isTouch && hide());
    // A finger cannot hover, so its first tap shows the hover and its second follows the link.
    document.addEventListener("click", (event) => {
      const name = nameAt(event.target);
      if (isTouch && name && name !== hovered) {
        event.preventDefault();
        show(name);
      } else if (!hover.contains(event.target) && !name?.matches("span, b")) hide();
    });
    const follow = (event) => {
      if (hover.hidden || event.target === hover) return;
      hovered === document.activeElement && !isTouch ? place(hovered) : hide();
    };
    document.addEventListener("scroll", follow, { capture: true, passive: true });
  }

  // The search

  const input = document.querySelector("header input");
  const main = document.querySelector("main");
  const found = element("div", { className: "found", role: "region", ariaLabel: "Search results", hidden: true });
  let scrolledTo = 0;

  function rank([name, , , , , entry], words) {
    const lower = name.toLowerCase();
    const inName = words.every((word) => lower.includes(word));
    return 2 * (lower === words.join(" ") ? 0 : lower.startsWith(words[0]) && inName ? 1 : inName ? 2 : 3) + !entry;
  }

  function result([name, address, path, text, kind, entry]) {
    const label = entry
      ? element("a", { className: `status ${kind}`, href: entry, ariaLabel: `${kind}: what it rests on` })
      : element("span", { className: "status unclaimed" }, kind);
    const heading = element("h4", {}, element("a", { href: address }, name), label, element("small", {}, path));
    return element("article", { className: entry ? kind : "" }, heading, element("pre", {}, text));
  }

  function closeSearch() {
    input.value = "";
    if (found.hidden) return;
    [found.hidden, main.hidden] = [true, false];
    scrollTo(0, scrolledTo);
  }

  async function search() {
    const rows = (await load("search")) ?? [];
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (!words.length) return closeSearch();
    const matches = rows
      .filter((row) => {
        row.text ??= [row[0], ...row.slice(2, 5)].join(" ").toLowerCase();
        return words.every((word) => row.text.includes(word));
      })
      .map((row) => [rank(row, words), row])
      .sort((one, other) => one[0] - other[0]);
    const more = matches.length > MAX_FOUND ? `, of which these are the best ${MAX_FOUND}` : "";
    const title = element("h2", { role: "status" }, counted(matches.length, "result") + more);
    found.replaceChildren(title, ...matches.slice(0, MAX_FOUND).map(([, row]) => result(row)));
    if (found.hidden) scrolledTo = scrollY;
    [found.hidden, main.hidden] = [false, true];
    scrollTo(0, 0);
  }

  function startSearch() {
    input.hidden = false;
    main.after(found);
    input.addEventListener("input", search);
    document.addEventListener("click", (event) => {
      if (event.target.closest("a[href]") && !event.ctrlKey && !event.metaKey && !found.hidden) closeSearch();
    });
    document.addEventListener("keydown", (event) => {
      isTouch = false;
      if (event.key === "Escape") {
        hide();
        closeSearch();
      } else if (event.key === "/" && event.target !== input && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        input.focus();
      } else if (!found.hidden) {
        const stops = [input, ...found.querySelectorAll("h4 a:first-child")];
        const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
        if (step) event.preventDefault();
        if (step) stops[stops.indexOf(event.target) + step]?.focus();
        if (event.key === "Enter" && event.target === input) stops[1]?.click();
      }
    });
  }

  // What a theorem rests on

  // Each lemma beneath `root`, nearest first, with the one through which it is first reached.
  function parentsBeneath(root) {
    const parents = new Map([[root, null]]);
    for (const node of parents.keys()) {
      for (const lemma of node.lemmas) if (!parents.has(lemma)) parents.set(lemma, node);
    }
    return parents;
  }

  // At first the picture shows the way to each cause of a status, and then as many whole levels as stay small.
  function openAtFirst(root, parents) {
    const open = new Set([root]);
    let size = root.lemmas.length;
    const add = (node) => {
      if (!open.has(node)) size += node.lemmas.length;
      open.add(node);
    };
    for (const node of parents.keys()) {
      const isCause = node.grade >= GRADES.trusted && node.lemmas.every((lemma) => lemma.grade < node.grade);
      if (!isCause || size > MAX_NODES_TO_CAUSES) continue;
      for (let above = parents.get(node); above; above = parents.get(above)) add(above);
    }
    for (let level = [root]; level.length; ) {
      level = level.flatMap((node) => node.lemmas.filter((lemma) => parents.get(lemma) === node));
      if (level.reduce((sum, node) => sum + (open.has(node) ? 0 : node.lemmas.length), size) > NODES_AT_FIRST) break;
      level.forEach(add);
    }
    return open;
  }

  function branch(node, parent, parents, open) {
    const isFirst = parents.get(node) === parent;
    const link = element("a", { href: node.address, title: node.status }, node.name);
    const box = element("span", { className: `node ${node.status}${isFirst ? "" : " again"}` }, link);
    const item = element("li", {}, box);
    if (!node.lemmas.length) return item;
    const button = element("button", { title: `It rests on ${counted(node.cone, "lemma")}` });
    const unfold = (isOpen, below) => {
      item.querySelector("ul")?.remove();
      Object.assign(button, { ariaExpanded: isOpen, textContent: isOpen ? "−" : `+${node.cone}` });
      const lemmas = isOpen ? [...node.lemmas].sort((one, other) => other.grade - one.grade || other.cone - one.cone) : [];
      if (isOpen) item.append(element("ul", {}, ...lemmas.map((lemma) => branch(lemma, node, parents, below))));
    };
    button.onclick = () => unfold(button.ariaExpanded !== "true", new Set());
    box.append(button);
    unfold(isFirst && open.has(node), open);
    return item;
  }

  function legend(root, parents, nodes) {
    const beneath = [...parents.keys()].slice(1);
    const tally = Object.keys(GRADES).flatMap((status) => {
      const count = beneath.filter((node) => node.status === status).length;
      return count ? [element("span", { className: `status ${status}` }, `${count} ${status}`), " "] : [];
    });
    const users = nodes.filter((node) => node.lemmas.includes(root));
    const links = users.slice(0, MAX_USERS).flatMap((it) => [", ", element("a", { href: it.address }, it.name)]);
    const more = users.length > MAX_USERS ? ` and ${users.length - MAX_USERS} more` : "";
    const used = users.length ? ["Used by ", ...links.slice(1), more] : ["No theorem uses it."];
    const edges = [root, ...beneath].reduce((sum, node) => sum + node.lemmas.length, 0);
    if (edges > beneath.length) tally.push("A dashed lemma also stands elsewhere in the tree.");
    return [tally, used].map((it) => element("p", { className: "legend" }, ...it));
  }

  let graph = null;
  async function loadGraph() {
    const nodes = ((await load("theorems")) ?? []).map(([name, status, address, cone, lemmas]) => {
      return { name, status, address, cone, lemmas, grade: GRADES[status] };
    });
    for (const node of nodes) node.lemmas = node.lemmas.map((number) => nodes[number]);
    return nodes;
  }

  async function draw(details) {
    const nodes = await (graph ??= loadGraph());
    const root = nodes[details.dataset.node];
    if (!root || details.children.length > 1) return;
    const parents = parentsBeneath(root);
    const tree = element("ul", {}, branch(root, null, parents, openAtFirst(root, parents)));
    const [tally, users] = legend(root, parents, nodes);
    details.append(tally, element("div", { className: "picture" }, tree), users);
  }

  function filter() {
    const shown = [...document.querySelectorAll(".tile input")].filter((box) => box.checked).map((box) => box.value);
    for (const entry of main.querySelectorAll(".theorem")) entry.hidden = !shown.includes(entry.classList[1]);
    for (const file of main.querySelectorAll(".file")) file.hidden = !file.querySelector(".theorem:not([hidden])");
  }

  function openTarget() {
    const target = document.querySelector(".theorem:target");
    if (!target) return;
    target.hidden = target.parentElement.hidden = false;
    target.querySelector("details").open = true;
    target.scrollIntoView();
  }

  function startFront() {
    main.addEventListener("toggle", (event) => event.target.dataset.node && draw(event.target), true);
    main.addEventListener("change", filter);
    addEventListener("hashchange", openTarget);
    addEventListener("load", openTarget);
  }

  if (matchMedia("(max-width: 900px)").matches) document.querySelector("nav details").open = false;
  startSearch();
  document.body.dataset.page ? startHovers() : startFront();
})();
