"""Reads a report back as a tree, to see what a reader would see."""

from html.parser import HTMLParser
from xml.etree.ElementTree import Element, SubElement

from orgplan import files


class _Tree(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("document")]

    def handle_starttag(self, tag, attributes):
        node = SubElement(self.open[-1], tag, dict(attributes))
        if tag != "meta":
            self.open.append(node)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        parent = self.open[-1]
        if len(parent):
            parent[-1].tail = (parent[-1].tail or "") + data
        else:
            parent.text = (parent.text or "") + data


def text_of(node):
    return " ".join("".join(node.itertext()).split())


class Report:
    def __init__(self, message, problem=None, calendar=None):
        self.html = files.render(message, "html", problem=problem, calendar=calendar).decode()
        parser = _Tree()
        parser.feed(self.html)
        (self.root,) = parser.open
        self.headline = text_of(self.root.find(".//h1"))
        self.header = text_of(self.root.find(".//header"))
        self.sections = {text_of(each.find("h2")): each for each in self.root.iter("section")}
        self.tiles = {text_of(each[0]): text_of(each[1]) for each in self.root.iterfind(".//dl/div")}

    def table(self, section):
        return [list(map(text_of, row)) for row in self.sections[section].iterfind(".//tbody/tr")]

    def tracks(self, section):
        cells = list(next(each for each in self.sections[section].iter("div") if "bars" in each.get("class")))
        return {text_of(cells[index]): cells[index + 1] for index in range(3, len(cells), 3)}

    def bars(self, section):
        """For each row, the tone of each bar and its ends in percent."""
        return {
            label: [
                (bar.get("class"), left := float(bar.get("x")[:-1]), left + float(bar.get("width")[:-1]))
                for bar in track.iter("rect")
            ]
            for label, track in self.tracks(section).items()
        }
