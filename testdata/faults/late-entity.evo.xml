<evo:evoXML xmlns:evo="http://web.imis.athena-innovation.gr/projects/c2d" evo:version="1" evo:form="paper">
  <evo:DataRoot evo:id="dataroot" evo:tail="">
    <a evo:id="1" evo:lead="&lt;!DOCTYPE a [&lt;!ENTITY early &quot;1&quot;&gt;&lt;!ENTITY % local SYSTEM &quot;local.ent&quot;&gt;%local;&lt;!ENTITY late &quot;2&quot;&gt;&lt;!ATTLIST a k NMTOKEN #IMPLIED&gt;]&gt;"><evo:attribute evo:id="2" evo:name="k" evo:value="x" evo:unexpanded=" x "/><evo:text evo:unexpanded="&amp;early;&amp;late;">12</evo:text></a>
  </evo:DataRoot>
  <evo:ChangeRoot evo:id="changeroot"/>
  <evo:RecordRoot>
    <evo:record evo:tt="0" evo:date="2026-01-09T00:00:00Z" evo:author="curator"/>
  </evo:RecordRoot>
</evo:evoXML>
