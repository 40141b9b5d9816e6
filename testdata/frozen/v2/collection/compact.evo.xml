<evo:evoXML xmlns:evo="http://web.imis.athena-innovation.gr/projects/c2d" evo:version="2" evo:form="compact" evo:collection="true" evo:newline="" evo:indent="">
  <evo:DataRoot evo:id="dataroot">
    <evo:file evo:ref="3" evo:ts="3"/>
    <evo:file evo:id="1" evo:path="kanji.tei" evo:encoding="Shift_JIS" evo:patch="eeb827dec14a76bc 0:PD94bWwgdmVyc2lvbj0nMS4wJyBlbmNvZGluZz0nU2hpZnRfSklTJz8+PGE+h5CB4DwvYT4=" evo:lead="&lt;?xml version='1.0' encoding='Shift_JIS'?&gt;">
      <a evo:id="2">≒≒</a>
    </evo:file>
    <evo:file evo:id="53" evo:ts="6" evo:path="lenient.xml" evo:lead="&#10;&lt;?xml version='1.0'?&gt;" evo:flags="keeps-entities lenient">
      <a evo:id="54">
        <evo:entity evo:id="55" evo:name="e"/>
      </a>
    </evo:file>
    <evo:file evo:id="3" evo:te="2" evo:path="north.xml" evo:tail="&#10;">
      <evo:state evo:ts="3" evo:path="cellar.xml"/>
      <shelf evo:id="4" evo:tail="&#10;">
        <part evo:id="5" evo:lead="&#10; ">
          <evo:attribute evo:id="6" evo:name="id" evo:value="a1"/>
          <name evo:id="7"><evo:text>washer<evo:state evo:ts="4" evo:value="flat washer"/></evo:text></name>
          <bin evo:id="8"><evo:text>4<evo:state evo:ts="1" evo:value="5"/><evo:state evo:ts="2" evo:value="4"/></evo:text></bin>
        </part>
        <part evo:id="9" evo:te="1" evo:until="33" evo:lead="&#10; ">
          <evo:attribute evo:id="10" evo:name="id" evo:value="b2">
            <evo:state evo:ts="3" evo:by="41" evo:value="b3"/>
          </evo:attribute>
          <name evo:id="11">bolt</name>
          <bin evo:id="12">7</bin>
        </part>
      </shelf>
    </evo:file>
    <evo:file evo:id="27" evo:ts="2" evo:by="26" evo:te="6" evo:path="order.xml">
      <order evo:id="28">
        <evo:attribute evo:id="29" evo:name="for" evo:value="#b2">
          <evo:state evo:ts="3" evo:by="43" evo:value="#b3"/>
        </evo:attribute>
      </order>
    </evo:file>
    <evo:file evo:id="13" evo:path="ü ö/south.xml" evo:tail="&#10;">
      <shelf evo:id="14" evo:tail="&#10;">
        <part evo:ref="9" evo:ts="2" evo:by="31" evo:lead="&#10; "/>
      </shelf>
    </evo:file>
  </evo:DataRoot>
  <evo:ChangeRoot evo:id="changeroot">
    <restock evo:id="20" evo:tt="1" evo:before="8" evo:after="19" evo:origin="1">
      <rekey evo:id="18" evo:tt="1" evo:before="8" evo:after="17" evo:origin="1">
        <update evo:id="16" evo:tt="1" evo:before="8" evo:after="15" evo:origin="1"/>
      </rekey>
    </restock>
    <commit evo:id="37" evo:tt="2" evo:before="dataroot" evo:after="36">
      <rekey evo:id="24" evo:tt="2" evo:before="19" evo:after="23">
        <update evo:id="22" evo:tt="2" evo:before="19" evo:after="21"/>
      </rekey>
      <create evo:id="26" evo:tt="2" evo:before="dataroot" evo:after="25"/>
      <move evo:id="35" evo:tt="2" evo:before="25" evo:after="34">
        <add evo:id="31" evo:tt="2" evo:before="14" evo:after="30"/>
        <remove evo:id="33" evo:tt="2" evo:before="4" evo:after="32"/>
      </move>
    </commit>
    <commit evo:id="47" evo:tt="3" evo:before="36" evo:after="46">
      <rename evo:id="39" evo:tt="3" evo:before="3" evo:after="38"/>
      <rekey evo:id="45" evo:tt="3" evo:before="36" evo:after="44">
        <update evo:id="41" evo:tt="3" evo:before="10" evo:after="40"/>
        <update evo:id="43" evo:tt="3" evo:before="29" evo:after="42"/>
      </rekey>
    </commit>
    <update evo:id="49" evo:tt="4" evo:before="7" evo:after="48"/>
    <becomes evo:id="50" evo:tt="5" evo:before="5" evo:after="9" evo:nodes="5 9"/>
    <commit evo:id="57" evo:tt="6" evo:before="46" evo:after="56">
      <create evo:id="52" evo:tt="6" evo:before="46" evo:after="51"/>
    </commit>
    <commit evo:id="61" evo:tt="7" evo:before="56" evo:after="60">
      <remove evo:id="59" evo:tt="7" evo:before="56" evo:after="58"/>
    </commit>
  </evo:ChangeRoot>
  <evo:RecordRoot>
    <evo:record evo:tt="0" evo:date="2026-12-19T23:55:14Z" evo:author="first" evo:message="Begin" evo:source="dbccb521517ac323bffd006f9a9f47ff5b0dc3cd"/>
    <evo:record evo:tt="1" evo:date="2026-12-19T23:55:14Z" evo:author="maintainer" evo:message="Merge side" evo:source="0ad69c37ab80ad1c8219fb9eb90b52f334dd3c9b"/>
    <evo:record evo:tt="2" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="3" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="5" evo:date="2026-12-19T23:55:15Z"/>
    <evo:record evo:tt="6" evo:date="2026-12-19T23:55:15Z"/>
    <evo:record evo:tt="7" evo:date="2026-12-19T23:55:15Z"/>
    <evo:tag evo:name="v2" evo:tt="3"/>
    <evo:key evo:name="bin"/>
    <evo:origin evo:tt="1" evo:date="2026-12-19T23:55:14Z" evo:author="contributor" evo:message="Move the washers&#10;&#10;Change-Name: restock" evo:source="000b7e5a211531b33c559069fa58cd5cfb29b798"/>
    <evo:passed evo:tt="0" evo:source="dc75dfd9bbd33d85"/>
    <evo:setting evo:name="git-folder" evo:value="data"/>
    <evo:setting evo:name="include" evo:value="*.tei&#10;*.xml"/>
  </evo:RecordRoot>
</evo:evoXML>
