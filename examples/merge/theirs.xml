<stock>
  <part id="a1" bin="4"><name>flat washer</name></part>
  <part id="b2" bin="7"><name>bolt</name></part>
  <part id="c3" bin="9"><name>hinge</name></part>
</stock>
