# ProGuard 6.2.2 has made shop.jar and shop.map with these options, from `javac --release 8 -g -d
# classes Shop.java`. Add -libraryjars with the classes of a JDK that it can read.
-injars classes(!shop/Log.class)
-libraryjars classes(shop/Log.class)
-outjars shop.jar
-printmapping shop.map
-keep public class shop.Shop { public static void main(java.lang.String[]); }
-keepattributes SourceFile,LineNumberTable
-renamesourcefileattribute SourceFile
-optimizationpasses 4
-overloadaggressively
-allowaccessmodification
-dontwarn
