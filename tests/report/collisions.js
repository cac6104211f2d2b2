// The labels, in a list of drawings, that leave the picture or touch a label, a line or a shape other than their box.
(drawings) =>
  drawings.flatMap((svg) => {
    const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    const holds = (a, b) => a.x <= b.x && a.y <= b.y && a.x + a.width >= b.x + b.width && a.y + a.height >= b.y + b.height;
    const all = (selector) => [...svg.querySelectorAll(selector)];
    const shapes = all("rect, circle").map((shape) => shape.getBBox());
    const lines = all("path[fill=none]");
    const labels = all("text").map((text) => {
      // A line's box is a little taller than its letters.
      const { x, y, width, height } = text.getBBox();
      return { text: text.textContent, x, y: y + 1.5, width, height: height - 3 };
    });
    function isCrossed({ x, y, width, height }) {
      const points = [];
      for (let across = 0; across <= width; across++) points.push({ x: x + across, y }, { x: x + across, y: y + height });
      for (let down = 0; down <= height; down++) points.push({ x, y: y + down }, { x: x + width, y: y + down });
      return lines.some((line) => points.some((point) => line.isPointInStroke(point)));
    }
    const collides = (label) =>
      !holds(svg.viewBox.baseVal, label) ||
      labels.some((other) => other !== label && overlap(label, other)) ||
      shapes.some((shape) => overlap(label, shape) && !holds(shape, label)) ||
      isCrossed(label);
    return labels.filter(collides).map((label) => label.text);
  });
