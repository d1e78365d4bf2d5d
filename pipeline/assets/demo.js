// Shows the frame that the sliders point at. pipeline/frames.py draws the frames and the markup.
document.addEventListener("DOMContentLoaded", () => {
  for (const demo of document.querySelectorAll(".demo")) {
    const image = demo.querySelector("img");
    const sliders = [...demo.querySelectorAll("input")];
    const texts = JSON.parse(demo.dataset.frames);
    const address = frame => image.getAttribute("src").replace(/\d+(?=\.\w+$)/, frame);
    const show = () => {
      let frame = 0;
      for (const slider of sliders) {
        const values = slider.dataset.values.split(" ");
        frame = frame * values.length + slider.valueAsNumber;
        slider.nextElementSibling.textContent = values[slider.value];
        slider.setAttribute("aria-valuetext", values[slider.value]);
      }
      image.src = address(frame);
      image.alt = texts[frame];
    };
    const preload = () => texts.forEach((_, frame) => (new Image().src = address(frame)));
    demo.addEventListener("input", show);
    demo.addEventListener("focusin", preload, { once: true });
    window.addEventListener("pageshow", show); // a browser may restore the sliders' positions
  }
});
