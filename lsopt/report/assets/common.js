// What the scripts share. Names go in as text, never as markup.
"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("plan-data").textContent);
const large = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });
const small = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const amount = (value) => (Math.abs(value) < 1 ? small : large).format(value);
const counted = (count, noun) => `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const folded = data.products.map(fold);

function holdsAll(query) {
  const words = query.split(/\s+/);
  return (text) => words.every((word) => text.includes(word));
}

function element(name, className, ...children) {
  const node = document.createElement(name);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function appendAll(parent, children) {
  for (const child of children) parent.append(child); // too many to spread into one call
  return parent;
}

