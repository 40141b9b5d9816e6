<evo:evoXML xmlns:evo="http://web.imis.athena-innovation.gr/projects/c2d" xmlns:p="urn:x-c2d:prefix:p" evo:version="1" evo:form="compact">
  <evo:DataRoot evo:id="dataroot">
    <evo:state evo:ts="2" evo:by="f1" evo:lead="﻿" evo:tail="&#13;&#10;"/>
    <evo:state evo:ts="3" evo:by="f2" evo:lead="" evo:tail=""/>
    <evo:state evo:ts="4" evo:by="f3" evo:tail="&#10;"/>
    <evo:state evo:ts="5" evo:by="f4" evo:encoding="ISO-8859-1" evo:lead="&lt;?xml version=&quot;1.0&quot; encoding=&quot;ISO-8859-1&quot;?&gt;"/>
    <evo:state evo:ts="6" evo:by="f5" evo:encoding="" evo:lead=""/>
    <evo:state evo:ts="7" evo:by="f6" evo:lead="&lt;?xml version='1.0'  standalone='yes' ?&gt;" evo:tail="&#10;&#10;"/>
    <evo:state evo:ts="8" evo:by="f7" evo:encoding="UTF-16LE" evo:lead="﻿&lt;?xml version=&quot;1.0&quot; encoding=&quot;UTF-16&quot;?&gt;" evo:tail="&#13;&#10;"/>
    <evo:state evo:ts="9" evo:by="f8" evo:encoding="Shift_JIS" evo:patch="eeb827dec14a76bc 0:PD94bWwgdmVyc2lvbj0nMS4wJyBlbmNvZGluZz0nU2hpZnRfSklTJz8+PGE+h5CB4DwvYT4=" evo:lead="&lt;?xml version='1.0' encoding='Shift_JIS'?&gt;" evo:tail=""/>
    <evo:state evo:ts="10" evo:by="f9" evo:encoding="" evo:patch="" evo:lead=""/>
    <evo:state evo:ts="12" evo:by="f11" evo:flags="keeps-entities"/>
    <evo:state evo:ts="13" evo:by="f12" evo:tail="&#10;" evo:flags=""/>
    <a evo:id="1" evo:tail="&#10;"><evo:state evo:ts="1" evo:name="s" evo:tail=""/><evo:state evo:ts="2" evo:name="r" evo:tail="&#13;&#10;"/><evo:state evo:ts="3" evo:name="note" evo:lead="&lt;!DOCTYPE note [&#10; &lt;!ENTITY who &quot;the &lt;em&gt;keeper&lt;/em&gt;&quot;&gt;&#10; &lt;!ENTITY yr &quot;1902&quot;&gt;&#10; &lt;!-- ] &gt; --&gt;&#10;]&gt;&#10;" evo:tail="" evo:flags="hosts-entity"/><evo:state evo:ts="4" evo:name="book" evo:lead="&lt;!DOCTYPE book SYSTEM &quot;book.dtd&quot; [&lt;!ENTITY ch1 SYSTEM &quot;ch1.xml&quot;&gt;]&gt;&#10;" evo:flags=""/><evo:state evo:ts="5" evo:name="ville" evo:lead="&#10;"/><evo:state evo:ts="6" evo:name="evo:a" evo:lead=""/><evo:state evo:ts="7" evo:name="a" evo:lead="&#10;" evo:mid=" " evo:end=" "/><evo:state evo:ts="8" evo:name="w" evo:mid="" evo:end=""/><evo:state evo:ts="9" evo:name="a" evo:lead=""/><evo:state evo:ts="10" evo:by="f9" evo:lead="&lt;!DOCTYPE a [&lt;!ATTLIST a k ID #IMPLIED xmlns:p CDATA &quot;u&quot;&gt;]&gt;"/><evo:state evo:ts="11" evo:by="f10" evo:lead="" evo:flags="self-closing"/><evo:state evo:ts="12" evo:by="f11" evo:flags=""/><evo:state evo:ts="13" evo:name="stock" evo:tail="&#10;"/><evo:attribute evo:ref="214" evo:ts="11" evo:by="f10" evo:te="11"/><evo:attribute evo:id="211" evo:ts="10" evo:te="11" evo:until="234" evo:name="k" evo:value="x" evo:flags="id" evo:unexpanded=" x "><evo:state evo:ts="11" evo:by="f10" evo:flags=""/></evo:attribute><evo:attribute evo:id="214" evo:ts="10" evo:by="213" evo:te="10" evo:until="f10" evo:name="j" evo:value="y"/><evo:attribute evo:id="217" evo:ts="10" evo:by="216" evo:te="10" evo:name="xmlns:p" evo:value="u" evo:lead="" evo:flags="hidden"/><evo:attribute evo:id="164" evo:ts="7" evo:by="163" evo:te="7" evo:until="187" evo:name="x" evo:value="one" evo:lead="  " evo:mid=" = '"/><evo:attribute evo:id="167" evo:ts="7" evo:by="166" evo:te="7" evo:until="189" evo:name="y" evo:value="t&#10;wo" evo:lead="&#10;&#9;"/><evo:attribute evo:id="140" evo:ts="6" evo:by="139" evo:te="6" evo:until="157" evo:name="xmlns:evo" evo:value="http://web.imis.athena-innovation.gr/projects/c2d"/><evo:attribute evo:id="143" evo:ts="6" evo:by="142" evo:te="6" evo:until="159" evo:name="evo:id" evo:value="7"/><evo:attribute evo:id="146" evo:ts="6" evo:by="145" evo:te="6" evo:until="161" evo:name="evo:ref" evo:value="x"/><evo:attribute evo:id="124" evo:ts="5" evo:by="123" evo:te="5" evo:until="137" evo:name="nom" evo:value="Besançon"/><evo:attribute evo:id="85" evo:ts="3" evo:by="84" evo:te="3" evo:until="102" evo:name="when" evo:value="1902" evo:unexpanded="&amp;yr;"/><shelf evo:id="256" evo:ts="13" evo:by="255" evo:lead="&#10;  " evo:tail="&#10;  "><evo:attribute evo:id="257" evo:name="name" evo:value="north"/><part evo:id="258" evo:lead="&#10;    "><evo:attribute evo:id="259" evo:name="id" evo:value="a1"/><evo:attribute evo:id="260" evo:name="bin" evo:value="4"><evo:state evo:ts="15" evo:value="5"/></evo:attribute><name evo:id="261">washer</name><price evo:id="262">0.10</price></part><part evo:id="263" evo:te="14" evo:until="299" evo:lead="&#10;    "><evo:attribute evo:id="264" evo:name="id" evo:value="b2"/><evo:attribute evo:id="265" evo:name="bin" evo:value="7"/><name evo:id="266">bolt</name><price evo:id="267"><evo:text>0.40<evo:state evo:ts="14" evo:value="0.45"/><evo:state evo:ts="15" evo:by="303" evo:value="0.55"/></evo:text></price></part><part evo:id="322" evo:ts="30" evo:lead="&#10;    "><evo:state evo:ts="32" evo:name="spare"/><evo:attribute evo:id="323" evo:name="id" evo:value="a1"/><evo:attribute evo:id="324" evo:name="bin" evo:value="5"/><name evo:id="325"><evo:text evo:te="32">washer</evo:text><evo:text evo:id="334" evo:ts="33">washer</evo:text><i evo:id="333" evo:ts="33">x</i></name><price evo:id="326">0.10</price></part></shelf><shelf evo:id="270" evo:ts="13" evo:by="269" evo:lead="&#10;  " evo:tail="&#10;  "><evo:attribute evo:id="271" evo:name="name" evo:value="south"/><part evo:id="272" evo:te="14" evo:until="295" evo:lead="&#10;    "><evo:attribute evo:id="273" evo:name="id" evo:value="c3"/><evo:attribute evo:id="274" evo:name="bin" evo:value="2"/><name evo:id="275">hinge</name><price evo:id="276">2.50</price></part><note evo:id="315" evo:ts="18" evo:lead="&#10;    "><evo:text evo:id="316">Ends in </evo:text><b evo:id="317">May</b></note><part evo:id="283" evo:ts="14" evo:by="282" evo:lead="&#10;    "><evo:attribute evo:id="284" evo:name="id" evo:value="d4"/><evo:attribute evo:id="285" evo:name="bin" evo:value="3"/><evo:attribute evo:id="308" evo:ts="16" evo:name="was" evo:value="1.20"/><name evo:id="286">gasket</name><price evo:id="287"><evo:text>1.20<evo:state evo:ts="17" evo:value="0.99"/></evo:text></price></part><part evo:ref="263" evo:ts="15" evo:by="297" evo:lead="&#10;    "/><part evo:ref="258" evo:ts="31" evo:lead="&#10;    "/></shelf><evo:entity evo:id="237" evo:ts="12" evo:by="236" evo:te="12" evo:until="249" evo:name="chapter"/><evo:instruction evo:id="240" evo:ts="12" evo:by="239" evo:te="12" evo:until="251" evo:name="p" evo:value="q"/><evo:comment evo:id="243" evo:ts="12" evo:by="242" evo:te="12" evo:until="253" evo:value="c"/><p:b evo:id="222" evo:ts="10" evo:by="221" evo:te="10" evo:until="228"/><evo:text evo:id="200" evo:ts="8" evo:by="199" evo:te="8" evo:until="206">λόγος 𝄞</evo:text><evo:text evo:ts="9" evo:by="206" evo:te="9" evo:until="219">≒≒</evo:text><b evo:id="172" evo:ts="7" evo:by="171" evo:te="7" evo:until="191" evo:flags=""/><b evo:id="175" evo:ts="7" evo:by="174" evo:te="7" evo:until="193"/><b evo:id="178" evo:ts="7" evo:by="177" evo:te="7" evo:until="195" evo:mid=" "/><c evo:id="181" evo:ts="7" evo:by="180" evo:te="7" evo:until="197" evo:end=" " evo:flags=""><evo:text evo:written="&amp;#x41;&amp;#65;&amp;gt;&gt;&amp;quot;">AA&gt;&gt;"</evo:text></c><evo:element evo:id="151" evo:ts="6" evo:by="150" evo:te="6" evo:until="169" evo:name="evo:DataRoot"/><evo:text evo:id="131" evo:ts="5" evo:by="130" evo:te="5" evo:until="148">déjà</evo:text><evo:entity evo:id="111" evo:ts="4" evo:by="110" evo:te="4" evo:until="126" evo:name="ch1"/><p evo:id="114" evo:ts="4" evo:by="113" evo:te="4" evo:until="128"><evo:text evo:id="115">a</evo:text><evo:entity evo:id="116" evo:name="nbsp"/><evo:text evo:id="117">b</evo:text></p><evo:text evo:id="90" evo:ts="3" evo:by="89" evo:te="3" evo:until="104" evo:unexpanded="Signed by &amp;who;">Signed by the </evo:text><em evo:id="93" evo:ts="3" evo:by="92" evo:te="3" evo:until="106" evo:flags="hidden">keeper</em><evo:text evo:id="96" evo:ts="3" evo:by="95" evo:te="3" evo:until="108" evo:unexpanded=", &amp;yr;.">, 1902.</evo:text><l evo:id="78" evo:ts="2" evo:by="77" evo:te="2" evo:until="87" evo:lead="&#13;&#10;  " evo:flags=""><evo:text evo:written="one&#13;&#10;two&#10;three&#13;four">one
two
three
four</evo:text></l><evo:text evo:id="69" evo:ts="1" evo:by="68" evo:te="1" evo:until="75" evo:written="a&lt;![CDATA[&lt;b&gt; &amp; ]]]]&gt;&lt;![CDATA[&gt;]]&gt;c&lt;![CDATA[]]&gt;">a&lt;b&gt; &amp; ]]&gt;c</evo:text><same evo:id="2" evo:te="0" evo:until="26" evo:lead="&#10;"/><same evo:id="3" evo:te="0" evo:until="28" evo:lead="&#10;"/><same evo:id="4" evo:te="0" evo:until="30" evo:lead="&#10;"/><same evo:id="5" evo:te="0" evo:until="32" evo:lead="&#10;"/><same evo:id="6" evo:te="0" evo:until="34" evo:lead="&#10;"/><same evo:id="7" evo:te="0" evo:until="36" evo:lead="&#10;"/><same evo:id="8" evo:te="0" evo:until="38" evo:lead="&#10;"/><same evo:id="9" evo:te="0" evo:until="40" evo:lead="&#10;"/><same evo:id="10" evo:te="0" evo:until="42" evo:lead="&#10;"/><same evo:id="11" evo:te="0" evo:until="44" evo:lead="&#10;"/><same evo:id="12" evo:te="0" evo:until="46" evo:lead="&#10;"/><same evo:id="13" evo:te="0" evo:until="48" evo:lead="&#10;"/><same evo:id="14" evo:te="0" evo:until="50" evo:lead="&#10;"/><same evo:id="15" evo:te="0" evo:until="52" evo:lead="&#10;"/><same evo:id="16" evo:te="0" evo:until="54" evo:lead="&#10;"/><same evo:id="17" evo:te="0" evo:until="56" evo:lead="&#10;"/><same evo:id="18" evo:te="0" evo:until="58" evo:lead="&#10;"/><same evo:id="19" evo:te="0" evo:until="60" evo:lead="&#10;"/><same evo:id="20" evo:te="0" evo:until="62" evo:lead="&#10;"/><same evo:id="21" evo:te="0" evo:until="64" evo:lead="&#10;"/><v evo:id="22" evo:te="0" evo:until="66" evo:lead="&#10;">1</v><spare evo:id="1000" evo:ts="34" evo:lead="&#10;  "><evo:attribute evo:id="337" evo:name="id" evo:value="a1"/><evo:attribute evo:id="338" evo:name="bin" evo:value="5"/><name evo:id="339"><evo:text evo:id="340">washer</evo:text><i evo:id="341" evo:flags="self-closing">x</i></name><price evo:id="342">0.10</price></spare></a>
  </evo:DataRoot>
  <evo:ChangeRoot evo:id="changeroot">
    <commit evo:id="71" evo:tt="1" evo:before="1" evo:after="70">
      <rename evo:id="24" evo:tt="1" evo:before="1" evo:after="23"/>
      <remove evo:id="26" evo:tt="1" evo:before="23" evo:after="25"/>
      <remove evo:id="28" evo:tt="1" evo:before="25" evo:after="27"/>
      <remove evo:id="30" evo:tt="1" evo:before="27" evo:after="29"/>
      <remove evo:id="32" evo:tt="1" evo:before="29" evo:after="31"/>
      <remove evo:id="34" evo:tt="1" evo:before="31" evo:after="33"/>
      <remove evo:id="36" evo:tt="1" evo:before="33" evo:after="35"/>
      <remove evo:id="38" evo:tt="1" evo:before="35" evo:after="37"/>
      <remove evo:id="40" evo:tt="1" evo:before="37" evo:after="39"/>
      <remove evo:id="42" evo:tt="1" evo:before="39" evo:after="41"/>
      <remove evo:id="44" evo:tt="1" evo:before="41" evo:after="43"/>
      <remove evo:id="46" evo:tt="1" evo:before="43" evo:after="45"/>
      <remove evo:id="48" evo:tt="1" evo:before="45" evo:after="47"/>
      <remove evo:id="50" evo:tt="1" evo:before="47" evo:after="49"/>
      <remove evo:id="52" evo:tt="1" evo:before="49" evo:after="51"/>
      <remove evo:id="54" evo:tt="1" evo:before="51" evo:after="53"/>
      <remove evo:id="56" evo:tt="1" evo:before="53" evo:after="55"/>
      <remove evo:id="58" evo:tt="1" evo:before="55" evo:after="57"/>
      <remove evo:id="60" evo:tt="1" evo:before="57" evo:after="59"/>
      <remove evo:id="62" evo:tt="1" evo:before="59" evo:after="61"/>
      <remove evo:id="64" evo:tt="1" evo:before="61" evo:after="63"/>
      <remove evo:id="66" evo:tt="1" evo:before="63" evo:after="65"/>
      <create evo:id="68" evo:tt="1" evo:before="65" evo:after="67"/>
    </commit>
    <commit evo:id="80" evo:tt="2" evo:before="70" evo:after="79">
      <rename evo:id="73" evo:tt="2" evo:before="70" evo:after="72"/>
      <remove evo:id="75" evo:tt="2" evo:before="72" evo:after="74"/>
      <create evo:id="77" evo:tt="2" evo:before="74" evo:after="76"/>
    </commit>
    <evo:format evo:id="f1" evo:tt="2"/>
    <commit evo:id="98" evo:tt="3" evo:before="79" evo:after="97">
      <rename evo:id="82" evo:tt="3" evo:before="79" evo:after="81"/>
      <create evo:id="84" evo:tt="3" evo:before="81" evo:after="83"/>
      <remove evo:id="87" evo:tt="3" evo:before="83" evo:after="86"/>
      <create evo:id="89" evo:tt="3" evo:before="86" evo:after="88"/>
      <create evo:id="92" evo:tt="3" evo:before="88" evo:after="91"/>
      <create evo:id="95" evo:tt="3" evo:before="91" evo:after="94"/>
    </commit>
    <evo:format evo:id="f2" evo:tt="3"/>
    <commit evo:id="119" evo:tt="4" evo:before="97" evo:after="118">
      <rename evo:id="100" evo:tt="4" evo:before="97" evo:after="99"/>
      <remove evo:id="102" evo:tt="4" evo:before="99" evo:after="101"/>
      <remove evo:id="104" evo:tt="4" evo:before="101" evo:after="103"/>
      <remove evo:id="106" evo:tt="4" evo:before="103" evo:after="105"/>
      <remove evo:id="108" evo:tt="4" evo:before="105" evo:after="107"/>
      <create evo:id="110" evo:tt="4" evo:before="107" evo:after="109"/>
      <create evo:id="113" evo:tt="4" evo:before="109" evo:after="112"/>
    </commit>
    <evo:format evo:id="f3" evo:tt="4"/>
    <commit evo:id="133" evo:tt="5" evo:before="118" evo:after="132">
      <rename evo:id="121" evo:tt="5" evo:before="118" evo:after="120"/>
      <create evo:id="123" evo:tt="5" evo:before="120" evo:after="122"/>
      <remove evo:id="126" evo:tt="5" evo:before="122" evo:after="125"/>
      <remove evo:id="128" evo:tt="5" evo:before="125" evo:after="127"/>
      <create evo:id="130" evo:tt="5" evo:before="127" evo:after="129"/>
    </commit>
    <evo:format evo:id="f4" evo:tt="5"/>
    <commit evo:id="153" evo:tt="6" evo:before="132" evo:after="152">
      <rename evo:id="135" evo:tt="6" evo:before="132" evo:after="134"/>
      <remove evo:id="137" evo:tt="6" evo:before="134" evo:after="136"/>
      <create evo:id="139" evo:tt="6" evo:before="136" evo:after="138"/>
      <create evo:id="142" evo:tt="6" evo:before="138" evo:after="141"/>
      <create evo:id="145" evo:tt="6" evo:before="141" evo:after="144"/>
      <remove evo:id="148" evo:tt="6" evo:before="144" evo:after="147"/>
      <create evo:id="150" evo:tt="6" evo:before="147" evo:after="149"/>
    </commit>
    <evo:format evo:id="f5" evo:tt="6"/>
    <commit evo:id="183" evo:tt="7" evo:before="152" evo:after="182">
      <rename evo:id="155" evo:tt="7" evo:before="152" evo:after="154"/>
      <remove evo:id="157" evo:tt="7" evo:before="154" evo:after="156"/>
      <remove evo:id="159" evo:tt="7" evo:before="156" evo:after="158"/>
      <remove evo:id="161" evo:tt="7" evo:before="158" evo:after="160"/>
      <create evo:id="163" evo:tt="7" evo:before="160" evo:after="162"/>
      <create evo:id="166" evo:tt="7" evo:before="162" evo:after="165"/>
      <remove evo:id="169" evo:tt="7" evo:before="165" evo:after="168"/>
      <create evo:id="171" evo:tt="7" evo:before="168" evo:after="170"/>
      <create evo:id="174" evo:tt="7" evo:before="170" evo:after="173"/>
      <create evo:id="177" evo:tt="7" evo:before="173" evo:after="176"/>
      <create evo:id="180" evo:tt="7" evo:before="176" evo:after="179"/>
    </commit>
    <evo:format evo:id="f6" evo:tt="7"/>
    <commit evo:id="202" evo:tt="8" evo:before="182" evo:after="201">
      <rename evo:id="185" evo:tt="8" evo:before="182" evo:after="184"/>
      <remove evo:id="187" evo:tt="8" evo:before="184" evo:after="186"/>
      <remove evo:id="189" evo:tt="8" evo:before="186" evo:after="188"/>
      <remove evo:id="191" evo:tt="8" evo:before="188" evo:after="190"/>
      <remove evo:id="193" evo:tt="8" evo:before="190" evo:after="192"/>
      <remove evo:id="195" evo:tt="8" evo:before="192" evo:after="194"/>
      <remove evo:id="197" evo:tt="8" evo:before="194" evo:after="196"/>
      <create evo:id="199" evo:tt="8" evo:before="196" evo:after="198"/>
    </commit>
    <evo:format evo:id="f7" evo:tt="8"/>
    <commit evo:id="208" evo:tt="9" evo:before="201" evo:after="207">
      <rename evo:id="204" evo:tt="9" evo:before="201" evo:after="203"/>
      <update evo:id="206" evo:tt="9" evo:before="203" evo:after="205"/>
    </commit>
    <evo:format evo:id="f8" evo:tt="9"/>
    <commit evo:id="224" evo:tt="10" evo:before="207" evo:after="223">
      <create evo:id="210" evo:tt="10" evo:before="207" evo:after="209"/>
      <create evo:id="213" evo:tt="10" evo:before="209" evo:after="212"/>
      <create evo:id="216" evo:tt="10" evo:before="212" evo:after="215"/>
      <update evo:id="219" evo:tt="10" evo:before="215" evo:after="218"/>
      <create evo:id="221" evo:tt="10" evo:before="218" evo:after="220"/>
    </commit>
    <evo:format evo:id="f9" evo:tt="10"/>
    <commit evo:id="230" evo:tt="11" evo:before="223" evo:after="229">
      <remove evo:id="226" evo:tt="11" evo:before="223" evo:after="225"/>
      <remove evo:id="228" evo:tt="11" evo:before="225" evo:after="227"/>
    </commit>
    <evo:format evo:id="f10" evo:tt="11"/>
    <evo:change evo:name="no name" evo:id="245" evo:tt="12" evo:before="229" evo:after="244">
      <remove evo:id="232" evo:tt="12" evo:before="229" evo:after="231"/>
      <remove evo:id="234" evo:tt="12" evo:before="231" evo:after="233"/>
      <create evo:id="236" evo:tt="12" evo:before="233" evo:after="235"/>
      <create evo:id="239" evo:tt="12" evo:before="235" evo:after="238"/>
      <create evo:id="242" evo:tt="12" evo:before="238" evo:after="241"/>
    </evo:change>
    <evo:format evo:id="f11" evo:tt="12"/>
    <commit evo:id="278" evo:tt="13" evo:before="244" evo:after="277">
      <rename evo:id="247" evo:tt="13" evo:before="244" evo:after="246"/>
      <remove evo:id="249" evo:tt="13" evo:before="246" evo:after="248"/>
      <remove evo:id="251" evo:tt="13" evo:before="248" evo:after="250"/>
      <remove evo:id="253" evo:tt="13" evo:before="250" evo:after="252"/>
      <create evo:id="255" evo:tt="13" evo:before="252" evo:after="254"/>
      <create evo:id="269" evo:tt="13" evo:before="254" evo:after="268"/>
    </commit>
    <evo:format evo:id="f12" evo:tt="13"/>
    <commit evo:id="289" evo:tt="14" evo:before="277" evo:after="288">
      <update evo:id="280" evo:tt="14" evo:before="267" evo:after="279"/>
      <create evo:id="282" evo:tt="14" evo:before="270" evo:after="281"/>
    </commit>
    <commit evo:id="305" evo:tt="15" evo:before="288" evo:after="304">
      <rekey evo:id="293" evo:tt="15" evo:before="260" evo:after="292">
        <update evo:id="291" evo:tt="15" evo:before="260" evo:after="290"/>
      </rekey>
      <remove evo:id="295" evo:tt="15" evo:before="281" evo:after="294"/>
      <move evo:id="301" evo:tt="15" evo:before="288" evo:after="300">
        <add evo:id="297" evo:tt="15" evo:before="294" evo:after="296"/>
        <remove evo:id="299" evo:tt="15" evo:before="256" evo:after="298"/>
      </move>
      <update evo:id="303" evo:tt="15" evo:before="279" evo:after="302"/>
    </commit>
    <spring_sale evo:id="319" evo:tt="18" evo:before="296" evo:after="318">
      <discount evo:id="312" evo:tt="17" evo:before="283" evo:after="311">
        <create evo:id="307" evo:tt="16" evo:before="283" evo:after="306"/>
        <update evo:id="310" evo:tt="17" evo:before="287" evo:after="309"/>
      </discount>
      <create evo:id="314" evo:tt="18" evo:before="296" evo:after="313"/>
    </spring_sale>
    <clone evo:id="321" evo:tt="30" evo:before="298" evo:after="320"/>
    <add evo:id="328" evo:tt="31" evo:before="318" evo:after="327"/>
    <rename evo:id="330" evo:tt="32" evo:before="322" evo:after="329"/>
    <create evo:id="332" evo:tt="33" evo:before="325" evo:after="331" evo:child="333"/>
    <copy evo:id="344" evo:tt="34" evo:before="304" evo:after="343">
      <clone evo:id="336" evo:tt="34" evo:before="304" evo:after="335" evo:source="322"/>
    </copy>
    <becomes evo:id="345" evo:tt="35" evo:before="258" evo:after="329" evo:nodes="258 322"/>
    <split evo:id="346" evo:tt="36" evo:before="258" evo:after="1000" evo:nodes="258 322 1000"/>
    <join evo:id="347" evo:tt="37" evo:before="258" evo:after="1000" evo:nodes="258 322 1000"/>
    <merge evo:id="348" evo:tt="38" evo:before="258" evo:after="329" evo:nodes="258 322"/>
    <detach evo:id="349" evo:tt="39" evo:before="258" evo:after="329" evo:nodes="258 322" evo:weight="0.25"/>
    <revert evo:id="1003" evo:tt="40" evo:before="258" evo:after="1002">
      <retract evo:id="1001" evo:tt="40" evo:before="258" evo:after="329" evo:op="detach" evo:nodes="258 322" evo:weight="0.25"/>
    </revert>
  </evo:ChangeRoot>
  <evo:RecordRoot>
    <evo:record evo:tt="0" evo:date="2020-02-03T03:05:06Z" evo:author="Änn" evo:message="from git" evo:source="ebbefc0f12a23e10ad7120dc3fba055f7977d124"/>
    <evo:record evo:tt="1" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="2" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="3" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="4" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="5" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="6" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="7" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="8" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="9" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="10" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="11" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="12" evo:date="2026-12-19T23:55:14Z" evo:author="Ä" evo:message="a&#13;&#10;b%1B" evo:encoded="message"/>
    <evo:record evo:tt="13" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="14" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="15" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="18" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="39" evo:date="2026-12-19T23:55:14Z"/>
    <evo:record evo:tt="40" evo:date="2026-12-19T23:55:14Z" evo:message="Revert change 349 (detach)"/>
    <evo:tag evo:name="v1" evo:tt="14"/>
    <evo:key evo:name="bin"/>
  </evo:RecordRoot>
</evo:evoXML>
