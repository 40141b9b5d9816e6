<stock>
  <part id="a1" bin="5"><name>washer</name></part>
  <part id="b2" bin="7"><name>bolt</name></part>
  <part id="d4" bin="2"><name>gasket</name></part>
</stock>
