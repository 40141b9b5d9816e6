<play>
  <cast>
    <person xml:id="OldMiller"><persName>The old miller</persName></person>
    <person xml:id="guard"><persName>A guard</persName></person>
    <person xml:id="sentry"><persName>The sentry</persName></person>
  </cast>
  <sp n="1" who="#guard">Who goes there?</sp>
  <sp n="2" who="#OldMiller">Only the miller.</sp>
  <sp n="3" who="#sentry">The river is high.</sp>
  <sp n="4" who="#OldMiller">Who left the sluice open?</sp>
  <sp n="5" who="#sentry">The wind did.</sp>
  <sp n="6" who="#OldMiller">The wind has no hands.</sp>
</play>
