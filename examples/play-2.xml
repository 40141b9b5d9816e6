<play>
  <cast>
    <person xml:id="old_miller"><persName>The old miller</persName></person>
    <person xml:id="guard"><persName>A guard</persName></person>
    <person xml:id="sentry"><persName>The sentry</persName></person>
  </cast>
  <sp n="1" who="#guard">Who goes there?</sp>
  <sp n="2" who="#old_miller">Only the miller.</sp>
  <sp n="3" who="#sentry">The river is high.</sp>
  <sp n="4" who="#old_miller">Who left the sluice open?</sp>
  <sp n="5" who="#sentry">The wind did.</sp>
  <sp n="6" who="#old_miller">The wind has no hands.</sp>
</play>
