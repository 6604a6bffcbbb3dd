// Connects the range inputs of each ready-drawn explorer (petro_models.explore) to its
// frames, which are stored with the last slider changing fastest.
document.addEventListener("DOMContentLoaded", () => {
  for (const explorer of document.querySelectorAll(".explorer")) {
    const frames = JSON.parse(explorer.querySelector("script").textContent);
    const sliders = explorer.querySelectorAll("input[type=range]");
    const show = () => {
      let frame = 0;
      for (const slider of sliders) {
        const values = JSON.parse(slider.dataset.values);
        frame = frame * values.length + slider.valueAsNumber;
        slider.nextElementSibling.textContent = values[slider.valueAsNumber];
        slider.setAttribute("aria-valuetext", values[slider.valueAsNumber]);
      }
      explorer.querySelector("img").src = frames[frame];
    };
    explorer.addEventListener("input", show);
    // The theme turns the page on an arrow key; here the key belongs to the slider.
    explorer.addEventListener("keydown", (event) => event.stopPropagation());
    show();
  }
});
