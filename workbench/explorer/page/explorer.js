// What the reader has chosen, and how each control changes it.

class Explorer {
  constructor(network, drawing) {
    Object.assign(this, { network, drawing });
    this.state = { community: null, node: null, colouring: null, pointedAt: null };
    byId("summary").textContent = network.summary;
    byId("back").onclick = () => this.openCommunity(null);
    byId("zoom-in").onclick = () => drawing.zoom(1.6);
    byId("zoom-out").onclick = () => drawing.zoom(1 / 1.6);
    byId("fit").onclick = () => drawing.fit();
    this.listCommunities();
    this.offerColourings();
    this.offerSearch();
    this.followPointer();
    this.openCommunity(null);
  }

  get showsDiscs() {
    return this.network.discs !== null && this.state.community === null;
  }

  // `focus` picks the marks to bring into view. Without it the view stays.
  change(changes, focus) {
    const { network, state } = this;
    Object.assign(state, changes);
    const scene = (this.showsDiscs ? communityScene : nodeScene)(network, state);
    const isOpen = state.community !== null;
    byId("back").hidden = !isOpen;
    byId("place").textContent = isOpen ? this.describe(state.community) : "All communities";
    byId("status").textContent = [scene.note, ...network.leftOut].join(" ");
    byId("key").replaceChildren(...keyOfKind(network, this.showsDiscs), ...keyOf(state.colouring));
    document.body.classList.toggle("recoloured", state.colouring !== null);
    byId("tip").hidden = true;
    for (const each of byId("communities").children) {
      each.setAttribute("aria-current", each.community === state.community);
    }
    this.drawing.show(scene, focus && scene.marks.filter(focus));
  }

  describe(community) {
    const [kept, size] = [this.network.kept[community], this.network.sizes[community]];
    return `Community ${this.network.numbers[community]}: ${kept < size ? `${number(kept)} of ` : ""}${counted(size, "node")}`;
  }

  openCommunity(community) {
    this.change({ community, node: null, pointedAt: null }, (mark) => !mark.faded);
    this.showDetails();
  }

  // A node that was clicked on the map is in view already.
  openNode(node, isInView = false) {
    const community = this.network.community[node];
    const stays = isInView && !this.network.discs && community !== this.state.community;
    const changes = { node, community: stays ? null : community, pointedAt: null };
    this.change(changes, isInView ? null : (mark) => !mark.faded);
    this.showDetails();
  }

  closeNode() {
    this.change({ node: null });
    this.showDetails();
  }

  showDetails() {
    const { network, state: { node } } = this;
    const details = byId("details");
    details.hidden = node === null;
    if (node === null) return;
    const close = row(() => this.closeNode(), "×");
    close.classList.add("close");
    close.ariaLabel = "Close";
    const neighbours = network.neighbours(node);
    const held = neighbours.length < network.degree[node] ? `: ${number(neighbours.length)} on this page` : "";
    const list = element("div", "");
    appendRows(list, neighbours, (each) =>
      nodeRow(network, each.node, () => this.openNode(each.node), edgeInWords(network, each)));
    details.replaceChildren(close, ...nodeFacts(network, node), element("h2", "", `Neighbours${held}`), list);
    details.parentElement.scrollTop = 0;
  }

  listCommunities() {
    const point = (pointedAt) => this.showsDiscs && this.change({ pointedAt });
    appendRows(byId("communities"), range(0, this.network.kept.length), (community) => {
      const toggle = () => {
        this.openCommunity(community === this.state.community ? null : community);
        if (matchMedia("(max-width: 640px)").matches) scrollTo(0, 0); // the map is above the list
      };
      return Object.assign(row(toggle, ...communityFacts(this.network, community)), {
        community,
        onpointerenter: () => point(community),
        onpointerleave: () => point(null),
      });
    });
  }

  offerColourings() {
    const choice = byId("colouring");
    const colourings = [null, ...this.network.colourings];
    choice.append(...colourings.map((each) => new Option(each?.title ?? "community")));
    choice.onchange = () => this.change({ colouring: colourings[choice.selectedIndex] });
  }

  offerSearch() {
    const [box, matches] = [byId("search"), byId("matches")];
    const choose = (node) => {
      matches.hidden = true;
      this.openNode(node);
    };
    box.oninput = box.onfocus = () => {
      matches.hidden = !box.value.trim();
      if (matches.hidden) return;
      const found = this.network.search(box.value);
      matches.replaceChildren(found.length ? "" : "No node on this page has that name.");
      appendRows(matches, found, (node) => nodeRow(this.network, node, () => choose(node)));
    };
    box.onkeydown = ({ key }) => {
      if (key === "Enter" && box.value.trim()) matches.querySelector("button")?.click();
    };
    document.querySelector("main").addEventListener("pointerdown", () => (matches.hidden = true), true);
  }

  followPointer() {
    const [sheet, tip] = [byId("sheet"), byId("tip")];
    const placeOf = ({ clientX, clientY }) => {
      const { left, top } = sheet.getBoundingClientRect();
      return [clientX - left, clientY - top];
    };
    const listen = (kind, listener) => sheet.addEventListener(kind, listener, true);
    let pressed = null;
    listen("pointerdown", (event) => (pressed = event.isPrimary ? placeOf(event) : null));
    listen("pointerup", (event) => {
      const [x, y] = placeOf(event);
      const isClick = pressed && Math.hypot(x - pressed[0], y - pressed[1]) < 6;
      if (isClick) this.clicked(this.drawing.markAt(x, y));
    });
    listen("pointermove", (event) => {
      const [x, y] = placeOf(event);
      const mark = event.buttons ? null : this.drawing.markAt(x, y);
      tip.hidden = !mark;
      if (!mark) return;
      tip.replaceChildren(...(this.showsDiscs ? communityFacts : nodeTip)(this.network, mark.id));
      const beside = (at, size, room) => Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14);
      tip.style.left = `${beside(x, tip.offsetWidth, sheet.clientWidth)}px`;
      tip.style.top = `${beside(y, tip.offsetHeight, sheet.clientHeight)}px`;
    });
    sheet.onpointerleave = () => (tip.hidden = true);
  }

  clicked(mark) {
    if (mark && this.showsDiscs) this.openCommunity(mark.id);
    else if (mark) this.openNode(mark.id, true);
    else if (this.state.node !== null) this.closeNode();
  }
}

async function start() {
  Bokeh.set_log_level("warn");
  const network = new Network(await unpack(byId("content").textContent));
  const drawing = new Drawing(byId("map"));
  window.explorer = new Explorer(network, drawing);
  await drawing.start();
  document.body.dataset.drawn = "true";
}

start().catch((error) => {
  byId("status").textContent = `The map could not be drawn in this browser: ${error}`;
  throw error;
});
