// Sets the equations, sizes each slide's text to its room, and then starts reveal.js.

// The largest type, between the box's --least and --most, at which nothing sticks out.
function fit(box) {
  const style = getComputedStyle(box);
  let [low, high] = ["--least", "--most"].map(name => Number(style.getPropertyValue(name)));
  const fits = size => {
    box.style.fontSize = `${size}px`;
    const inside = e => e.scrollWidth <= e.clientWidth + 1;
    return box.scrollHeight <= box.clientHeight + 1 && [box, ...box.querySelectorAll("li, pre")].every(inside);
  };
  if (!high || fits(high)) return true;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return fits(low);
}

// The commentary goes below the exhibit if only that fits, or if code or a table gains much by it.
function arrange(slide) {
  const merit = () => {
    const fits = [...slide.querySelectorAll("h2, .exhibit, .commentary")].map(fit).every(Boolean);
    return fits ? parseFloat(slide.querySelector(".exhibit")?.style.fontSize) || 99 : 0;
  };
  const first = merit();
  if (first > 22 || !slide.querySelector(".exhibit")) return;
  slide.classList.toggle("strip");
  if (merit() > first + 2) return;
  slide.classList.toggle("strip");
  merit();
}

// The arrow keys stay with a slider, but a presenter's clicker still turns the slide.
function leaveSlider(event) {
  const turn = { PageDown: Reveal.next, " ": Reveal.next, PageUp: Reveal.prev, Escape: () => {} }[event.key];
  if (!turn || !event.target.matches(".demo input")) return;
  event.preventDefault();
  event.stopPropagation();
  event.target.blur();
  turn();
}

async function start() {
  await MathJax.startup.defaultPageReady();
  // The speaker's window lacks the style that hides these copies for screen readers.
  document.querySelectorAll(".notes mjx-assistive-mml").forEach(copy => copy.remove());
  document.body.classList.add("measuring");
  document.querySelectorAll(".slides > section").forEach(arrange);
  document.body.classList.remove("measuring");
  document.addEventListener("keydown", leaveSlider, true);
  await Reveal.initialize({
    width: 1280, height: 720, margin: 0, center: false, display: "flex", controls: false,
    hash: true, transition: "none", scrollActivationWidth: null, plugins: [RevealNotes],
    totalTime: Number(document.body.dataset.seconds) || null,
  });
}

window.MathJax = { options: { enableMenu: false }, startup: { pageReady: start } };
