// The parts of a gallery's page that are always the same.
#pragma once

#include <string_view>

namespace bitrender {

/// Its policy lets only the script below run. A test gives the new hash when that script changes.
constexpr std::string_view gallery_head = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="script-src 'sha256-bt585SYjAazenHOymqBMtaozKtMA0gg6ybPtsJEAB+s='">
<title>bitrender gallery</title>
<style>
:root { color-scheme: dark; }
body { margin: min(1.5rem, 3vw); background: #121218; color: #cdcdd7; font: 15px/1.4 system-ui, sans-serif; overflow-wrap: anywhere; }
[hidden] { display: none !important; }
form { display: flex; flex-wrap: wrap; gap: .5rem 1rem; align-items: center; margin-bottom: 1rem; }
label { display: flex; gap: .5rem; align-items: center; max-width: 100%; }
input, select { min-width: 0; max-width: 60vw; padding: .4rem; font: inherit; font-size: 16px; }
output { order: 1; }
section { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(min(380px, 100%), 1fr)); }
figure { min-width: 0; margin: 0; padding: .5rem; background: #1c1c26; border-radius: 6px; }
figure p { margin: .25rem 0; }
img { display: block; width: 100%; aspect-ratio: 2; object-fit: contain; background: #121218; }
audio { width: 100%; height: 2.5rem; margin-top: .5rem; }
a { color: #ffb040; }
.failed { color: #f06ea0; }
</style>
<form hidden><label>Name<input type="search"></label><output></output></form>
)";

constexpr std::string_view gallery_tail = R"page(<script>
const form = document.querySelector("form"), cards = [...document.querySelectorAll("figure")];
const players = [...document.querySelectorAll("audio")];
for (const player of players) {
  player.volume = Number(player.dataset.volume);
  player.addEventListener("play", () => players.forEach(other => other === player || other.pause()));
}

const valuesOf = new Map(cards.map(card => [card, new Map([...card.querySelectorAll("[data-sweep]")]
  .map(item => [item.dataset.sweep, item.dataset.value]))]));
const menus = new Map();
for (const sweep of valuesOf.get(cards[0]).keys()) {
  const label = form.appendChild(document.createElement("label")), menu = document.createElement("select");
  menu.add(new Option("any"));
  for (const value of new Set(cards.map(card => valuesOf.get(card).get(sweep)))) menu.add(new Option(value, value));
  label.append(sweep, menu);
  menus.set(sweep, menu);
}

function filter() {
  const words = form.querySelector("input").value.toLowerCase().split(/\s+/);
  for (const card of cards) {
    card.hidden = !words.every(word => card.dataset.name.toLowerCase().includes(word)) ||
      [...menus].some(([sweep, menu]) => menu.selectedIndex > 0 && menu.value !== valuesOf.get(card).get(sweep));
  }
  for (const group of document.querySelectorAll("article")) group.hidden = !group.querySelector("figure:not([hidden])");
  form.querySelector("output").value = `${cards.filter(card => !card.hidden).length} of ${cards.length}`;
}
form.addEventListener("input", filter);
form.addEventListener("change", filter);
form.addEventListener("submit", event => event.preventDefault());
form.hidden = false;
filter();
</script>
</html>
)page";

}  // namespace bitrender
