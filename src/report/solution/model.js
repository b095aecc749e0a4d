// The plan as `data.rs` has written it, and what the reader has chosen to see of it.

const data = JSON.parse(document.getElementById("data").textContent);
const { actions, facts, words } = data;
const lastStep = actions.at(-1).step;
// The goal can be chosen like an action, after the last one.
const GOAL = actions.length;

const view = {
  step: 1,
  action: 0, // null at the start
  byObject: false,
  steps: [], // those with an action that passes the filter
  passing: [], // for each step, these actions
  first: 0, // the place in `steps` of the timeline's first column
};

const byId = (id) => document.getElementById(id);
const spell = (call) => `(${call.map((word) => words[word]).join(" ")})`;
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const compareNames = new Intl.Collator("en", { numeric: true }).compare;

// Strings become text nodes, so a name is never read as markup.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

// For more children than a call can take as arguments.
function fill(node, children) {
  node.replaceChildren();
  for (const child of children) node.append(child);
  return node;
}

const actionsOfStep = Array.from({ length: lastStep + 1 }, () => []);
actions.forEach((action, index) => actionsOfStep[action.step].push(index));

function supportsOf(index) {
  const { needs, triggers = [] } = actions[index] ?? { needs: data.goal };
  return [...needs, ...triggers].flatMap((need) => need.supports ?? [need]);
}

// For each action, the later ones that it supplies, and with which literals.
const consumers = actions.map(() => new Map());
for (let index = 0; index <= GOAL; index++) {
  for (const support of supportsOf(index)) {
    const supplied = consumers[support[2]];
    if (supplied) supplied.set(index, [...(supplied.get(index) ?? []), support]);
  }
}

// For each term of a filter, the words that it matches. A whole name matches only itself, so that
// `ball1` leaves out `ball10`.
function termsOf(filter) {
  const terms = filter.toLowerCase().split(/[\s()]+/).filter(Boolean);
  return terms.map((term) => {
    const isWhole = words.includes(term);
    return words.map((word) => (isWhole ? word === term : word.includes(term)));
  });
}

function matcher(filter) {
  const terms = termsOf(filter);
  return (call) => terms.every((matches) => call.some((word) => matches[word]));
}

const holds = new Uint8Array(facts.length);
data.initial.forEach((fact) => (holds[fact] = 1));
let applied = 0;

// Every change is a real one, so an action can be undone as well as done.
function stateAfter(step) {
  const set = ({ add, del }, value) => {
    add.forEach((fact) => (holds[fact] = value));
    del.forEach((fact) => (holds[fact] = 1 - value));
  };
  while (applied < actions.length && actions[applied].step <= step) set(actions[applied++], 1);
  while (applied > 0 && actions[applied - 1].step > step) set(actions[--applied], 0);
  return holds.slice();
}

