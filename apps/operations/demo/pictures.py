"""Drawings of the made-up stoves, and the demo lab's logo."""

import io
import math
from collections.abc import Callable

from PIL import Image, ImageDraw, ImageFont

SIZE = (800, 600)
# Pillow does not smooth edges, so everything is drawn this many times too large.
FINE = 2
GROUND = 500
WALL, FLOOR, SHADOW, INK = "#f6efe4", "#e4d5bd", "#cfbc9d", "#33302c"
STEEL, STEEL_LIGHT, STEEL_DARK = "#aab4ba", "#ccd4d8", "#77838a"
WOOD, WOOD_END, FLAME, FLAME_CORE = "#8a5a33", "#d9b282", "#ef7d22", "#ffd45e"

Point = tuple[float, float]


class Canvas:
    def __init__(self, size: tuple[int, int], colour: str) -> None:
        self.image = Image.new("RGB", (size[0] * FINE, size[1] * FINE), colour)
        self.draw = ImageDraw.Draw(self.image)

    def box(self, colour: str, *corners: float, radius: int = 0) -> None:
        self.draw.rounded_rectangle([FINE * each for each in corners], FINE * radius, colour)

    def oval(self, colour: str, x: float, y: float, across: float, up: float) -> None:
        self.draw.ellipse([FINE * each for each in (x - across, y - up, x + across, y + up)], colour)

    def shape(self, colour: str, *points: Point) -> None:
        self.draw.polygon([(FINE * x, FINE * y) for x, y in points], colour)

    def line(self, colour: str, width: int, *points: Point) -> None:
        self.draw.line([(FINE * x, FINE * y) for x, y in points], colour, FINE * width, "curve")
        for x, y in (points[0], points[-1]):
            self.oval(colour, x, y, width / 2, width / 2)

    def saved(self, kind: str) -> bytes:
        out = io.BytesIO()
        self.image.reduce(FINE).save(out, kind, quality=88)
        return out.getvalue()


def _flame(
    canvas: Canvas, x: float, foot: float, height: float, colours: tuple[str, str] = (FLAME, FLAME_CORE)
) -> None:
    """A drop with its tip bent, and a smaller one inside it."""
    turns = [math.tau * step / 48 for step in range(48)]
    for colour, size in zip(colours, (height, 0.55 * height), strict=True):
        ups = [(1 + math.cos(turn)) / 2 for turn in turns]
        outs = [0.42 * math.sin(turn) * math.sin(turn / 2) for turn in turns]
        canvas.shape(
            colour, *((x + size * (out + 0.1 * up**3), foot - size * up) for out, up in zip(outs, ups, strict=True))
        )


def _pot(canvas: Canvas, foot: float) -> None:
    top = foot - 115
    for x in (355, 400, 445):
        canvas.line("#d8d2c8", 6, *((x + 8 * math.sin(up / 9), top - 22 - up) for up in range(0, 56, 2)))
    canvas.box(STEEL_DARK, 268, top + 24, 532, top + 38, radius=7)
    canvas.box(STEEL, 295, top, 505, foot, radius=18)
    canvas.box(STEEL_LIGHT, 315, top + 20, 335, foot - 16, radius=10)
    canvas.box(STEEL_DARK, 285, top - 4, 515, top + 9, radius=6)


def _sticks(canvas: Canvas, *ends: Point, fire: Point) -> None:
    for x, y in ends:
        canvas.line(WOOD, 15, (fire[0] + (x - fire[0]) / 8, fire[1]), (x, y))
        canvas.oval(WOOD_END, x, y, 6, 6)


def _rocket(canvas: Canvas, colour: str = "#2f6f5e", light: str = "#4a8c7a") -> None:
    for x in (335, 400, 465):
        canvas.box(INK, x - 7, 258, x + 7, 290)
    for x in (367, 432):
        _flame(canvas, x, 292, 42)
    canvas.box(INK, 282, 325, 518, 340, radius=7)
    canvas.box(colour, 310, 285, 490, GROUND, radius=12)
    canvas.box(light, 324, 308, 338, 480, radius=7)
    canvas.box(INK, 300, 280, 500, 296, radius=6)
    canvas.box(INK, 352, 392, 458, 478, radius=14)
    _flame(canvas, 402, 468, 68)
    _sticks(canvas, (560, 492), (520, 512), (455, 524), fire=(398, 464))
    _pot(canvas, 260)


def _open_fire(canvas: Canvas) -> None:
    canvas.oval("#7d7873", 400, 440, 58, 56)
    for x, height in ((362, 105), (440, 112), (400, 135)):
        _flame(canvas, x, 492, height)
    _pot(canvas, 388)
    for x in (290, 510):
        canvas.oval("#948f88", x, 446, 56, 62)
        canvas.oval("#aaa59e", x - 14, 424, 22, 18)
    _sticks(canvas, (300, 540), (385, 548), (490, 540), fire=(400, 490))


def _gasifier(canvas: Canvas) -> None:
    for x in (362, 387, 412, 437):
        _flame(canvas, x, 284, 42, ("#4f8fd6", FLAME_CORE))
    for x in (336, 464):
        canvas.box(INK, x - 6, 244, x + 6, 284)
    canvas.box(STEEL, 325, 280, 475, 430)
    canvas.box(STEEL_LIGHT, 340, 330, 356, 410, radius=8)
    canvas.box(INK, 315, 276, 485, 292, radius=6)
    for x in range(346, 460, 18):
        canvas.oval(FLAME, x, 311, 4, 4)
    canvas.box("#2d5f96", 300, 420, 500, GROUND, radius=16)
    canvas.oval(INK, 362, 460, 27, 27)
    for turn in (0.3, 2.4, 4.5):
        canvas.oval(STEEL_LIGHT, 362 + 13 * math.cos(turn), 460 + 13 * math.sin(turn), 9, 9)
    canvas.oval(WALL, 448, 460, 14, 14)
    canvas.line(INK, 4, (448, 460), (455, 451))
    _pot(canvas, 246)


def _clay(canvas: Canvas) -> None:
    for x in (365, 435):
        _flame(canvas, x, 345, 46)
    for x in (322, 400, 478):
        canvas.box("#9c4f2c", x - 14, 308, x + 14, 345, radius=6)
    canvas.shape("#bd6a3f", (295, 340), (505, 340), (535, GROUND), (265, GROUND))
    canvas.box("#9c4f2c", 285, 330, 515, 352, radius=10)
    canvas.line("#d99468", 4, *((305 + 19 * step, 368 + 12 * (step % 2)) for step in range(11)))
    canvas.box(INK, 342, 402, 458, GROUND - 30, radius=34)
    canvas.box(INK, 342, 440, 458, GROUND)
    _flame(canvas, 398, 492, 76)
    _sticks(canvas, (330, 536), (410, 544), (490, 534), fire=(400, 490))
    _pot(canvas, 310)


def _charcoal(canvas: Canvas) -> None:
    for step in range(8):
        canvas.oval(FLAME if step % 2 else INK, 323 + 22 * step, 326, 15, 14)
    canvas.shape("#4a4f55", (345, 415), (455, 415), (495, GROUND), (305, GROUND))
    canvas.shape("#5d646b", (285, 335), (515, 335), (455, 418), (345, 418))
    canvas.box("#bd6a3f", 278, 326, 522, 346, radius=8)
    canvas.box(INK, 365, 446, 435, 486, radius=6)
    canvas.oval(FLAME, 400, 476, 22, 6)
    _pot(canvas, 312)


def _heater(canvas: Canvas) -> None:
    canvas.box(STEEL_DARK, 440, 0, 492, 250)
    canvas.box(INK, 434, 120, 498, 132, radius=4)
    for x in (300, 500):
        canvas.box(INK, x - 12, 460, x + 12, GROUND, radius=5)
    canvas.box("#4a4f55", 270, 250, 530, 470, radius=14)
    canvas.box(INK, 255, 238, 545, 260, radius=8)
    canvas.box(STEEL_DARK, 305, 282, 495, 412, radius=14)
    canvas.box(INK, 317, 294, 483, 400, radius=8)
    for x, height in ((362, 62), (436, 68), (398, 92)):
        _flame(canvas, x, 396, height)
    canvas.box(STEEL, 350, 432, 450, 446, radius=7)


DRAWINGS: dict[str, Callable[[Canvas], None]] = {
    "rocket": _rocket,
    "reference": lambda canvas: _rocket(canvas, "#9a3b34", "#b85a52"),
    "open_fire": _open_fire,
    "gasifier": _gasifier,
    "clay": _clay,
    "charcoal": _charcoal,
    "heater": _heater,
}


def stove_jpeg(drawing: str) -> bytes:
    canvas = Canvas(SIZE, WALL)
    canvas.box(FLOOR, 0, GROUND - 50, *SIZE)
    canvas.oval(SHADOW, 400, GROUND, 190, 22)
    DRAWINGS[drawing](canvas)
    font = ImageFont.load_default(22 * FINE)
    canvas.draw.text((400 * FINE, 578 * FINE), "Drawing of a made-up stove", "#6b5d48", font, "mm")
    return canvas.saved("JPEG")


def logo_png() -> bytes:
    canvas = Canvas((300, 300), "white")
    canvas.oval("#1f4e5f", 150, 150, 146, 146)
    canvas.box("white", 85, 72, 215, 146, radius=16)
    canvas.box("white", 66, 68, 234, 84, radius=8)
    _flame(canvas, 148, 258, 102)
    return canvas.saved("PNG")
