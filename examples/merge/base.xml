<stock>
  <part id="a1" bin="4"><name>washer</name></part>
  <part id="b2" bin="7"><name>bolt</name></part>
</stock>
