<project default="all">
  <property name="ant.regexp.regexpimpl" value="org.apache.tools.ant.util.regexp.JakartaOroRegexp"/>
  <target name="all">
    <echo file="out/note.txt" message="The answer is unknown"/>
    <replaceregexp file="out/note.txt" match="unk.*" replace="42"/>
    <jar destfile="out/note.zip" basedir="out" includes="*.txt"/>
    <xz src="out/note.txt" destfile="out/note.xz"/>
    <unxz src="out/note.xz" dest="out/copy.txt"/>
    <concat><file file="out/copy.txt"/></concat>
  </target>
</project>
