import { RAMP } from "./model.js";
import { element } from "./surface.js";

// A ramp for numbers, or a button for each level, which selects its rows.
export function legendOf(explorer) {
  const { model } = explorer;
  const { levels, ends } = model.colouring;
  if (!levels) {
    const ramp = element("i", "ramp");
    ramp.style.background = `linear-gradient(to right, ${RAMP})`;
    return [element("span", "", ends[0]), ramp, element("span", "", ends[1])];
  }
  return levels.map((level, code) => {
    const rows = model.rowsWhere((row) => model.codes[row] === code);
    const button = element("button", "", `${level} (${rows.length})`, { title: "Select these" });
    const swatch = element("i", "swatch");
    swatch.style.background = model.colours[code];
    button.prepend(swatch);
    button.addEventListener("click", (event) =>
      explorer.select([...(event.shiftKey ? explorer.model.selected : []), ...rows]),
    );
    return button;
  });
}
