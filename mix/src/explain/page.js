// Shows the chain of the innermost dynamic expression that is clicked, or chosen with Enter.
const source = document.getElementById("source");
const steps = document.getElementById("steps").content.children;

function choose(target) {
  const expression = target.closest("[data-chain]");
  if (!expression) return;
  source.querySelector(".chosen")?.classList.remove("chosen");
  expression.classList.add("chosen");
  const code = document.createElement("code");
  const text = expression.textContent.replace(/ +; points? [\d, ]+$/gm, "").replace(/\s+/g, " ");
  code.textContent = text.length > 60 ? text.slice(0, 60) + "…" : text;
  document.getElementById("question").replaceChildren("Why ", code, " is dynamic");
  const chain = expression.dataset.chain.split(" ").map((number) => steps[number].cloneNode(true));
  document.getElementById("chain").replaceChildren(...chain);
}

source.addEventListener("click", (event) => choose(event.target));
source.addEventListener("keydown", (event) => event.key === "Enter" && choose(event.target));
